"""The applications that a track can take: what is playing now, the desktop, and dp's own outputs."""

import functools
import sys
from collections.abc import Callable, Iterator

from kivy.uix.widget import Widget

from dp.language import tr, tr_message
from dp.state.applications import APPLICATION, DESKTOP, LOOPBACK_ADVICE, USUAL_VIRTUAL_OUTPUTS, VIRTUAL_OUTPUT
from dp.state.edits import track_of
from dp.state.model import AppState
from dp.state.snapshot import Level
from dp.ui_kivy import theme
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, heading, live_text, note, rebuilt, row
from dp.ui_kivy.widgets.displays import meter
from dp.ui_kivy.widgets.forms import Option, grid, option_button


def _choices(
    ui: Ui, choose: Callable[[str], object], chosen: tuple[str, ...], names: tuple[str, ...], on_pipewire: bool
) -> Iterator[Widget]:
    def choice(label: str, track_input: str, detail: str = "") -> Widget:
        return option_button(Option(label, functools.partial(choose, track_input), detail, track_input in chosen))

    def playing(name: str) -> Widget:
        level = meter(ui, "", lambda telemetry: telemetry.applications.get(name, Level()))
        level.pos_hint = {"center_y": 0.5}
        return row(choice(name, APPLICATION + name), level, height=50)

    yield from map(playing, names)
    if not names:
        yield note(tr("No application is playing. Start one, and it appears here."))
    others = [choice(tr("Desktop"), DESKTOP, tr("All that the default output plays"))]
    for each in chosen:
        if each.startswith(APPLICATION) and (name := each.removeprefix(APPLICATION)) not in names:
            others.insert(0, choice(name, each))
    virtual = [VIRTUAL_OUTPUT + name for name in USUAL_VIRTUAL_OUTPUTS if on_pipewire]
    for output in dict.fromkeys([*virtual, *(each for each in chosen if each.startswith(VIRTUAL_OUTPUT))]):
        others.append(choice(output.replace(VIRTUAL_OUTPUT, "dp ", 1), output, tr("An output to send applications to")))
    yield from grid(others, 2)


def application_list(ui: Ui, track: int, choose: Callable[[str], object]) -> list[Widget]:
    if sys.platform == "darwin":
        return [note(tr(LOOPBACK_ADVICE))]

    def listed(state: AppState) -> tuple[tuple[str, ...], tuple[str, ...], bool]:
        names = tuple(application.name for application in state.status.applications)
        return track_of(state, track).inputs, names, state.status.on_pipewire

    def remark(state: AppState) -> str:
        return next((tr_message(note.text) for note in state.status.track_notes if note.track == track), "")

    return [
        live_text(ui, remark, Text("", 14, theme.YELLOW, wrap=True)),
        heading(tr("Playing now")),
        rebuilt(ui, listed, lambda now: _choices(ui, choose, *now)),
    ]
