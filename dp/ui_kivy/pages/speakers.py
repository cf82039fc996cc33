"""The "I use speakers" switch, the output whose echo is cancelled, and how much echo is removed."""

from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.mixer import DEVICE
from dp.state.snapshot import Telemetry
from dp.state.speakers import speaker_choices
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, note, rebuilt, section
from dp.ui_kivy.widgets.forms import Option, chooser, menu, toggle


def _progress(telemetry: Telemetry) -> str:
    removed_db = max((readings.get("echo_removed_db", 0) for readings in telemetry.effects.values()), default=0)
    if removed_db:
        return tr("Removing the echo: the microphone is {db} dB quieter.", db=round(removed_db))
    return tr("No echo found yet. Play something on the speakers for a few seconds.")


def _controls(ui: Ui) -> list[Widget]:
    def option(output: str) -> Option:
        chosen = output == ui.state.preferences.speakers.output
        return Option(output.removeprefix(DEVICE), lambda: ui.act("select_speakers", output=output), current=chosen)

    title, progress = tr("Speakers"), note()
    ui.measure(progress, _progress, progress.show)
    outputs = menu(title, lambda s: map(option, speaker_choices(s.status.available)), lambda s: s.status.available)
    return [chooser(ui, title, lambda s: s.preferences.speakers.output.removeprefix(DEVICE), lambda: outputs), progress]


def speakers_card(ui: Ui) -> Box:
    def details(enabled: bool) -> list[Widget]:
        return _controls(ui) if enabled else [note(tr("Keeps what your speakers play out of the microphone."))]

    return section(
        tr("Echo Cancellation"),
        "volume-2",
        toggle(ui, tr("I use speakers"), lambda s: s.preferences.speakers.enabled, "use_speakers"),
        rebuilt(ui, lambda s: s.preferences.speakers.enabled, details),
    )
