"""Voice chat, the monitor, OBS and recording."""

import functools
import sys
import webbrowser
from collections.abc import Iterator
from pathlib import Path

from kivy.uix.widget import Widget

from dp.io.desktop.virtual_microphone import cable_advice
from dp.state.devices import NONE
from dp.state.model import AppState
from dp.ui_kivy.pages import files
from dp.ui_kivy.pages.audio import BLOCKS, device_menu, value_chooser
from dp.ui_kivy.pages.live import record_button
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import card, heading, live_text, note, row, scroll
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.fader import volume_fader
from dp.ui_kivy.widgets.forms import Option, chooser, toggle


def voice_chat(ui: Ui) -> list[Widget]:
    if sys.platform != "linux":
        return [live_text(ui, lambda state: cable_advice(state.status.available))]
    switch = toggle(ui, 'Offer "dp Microphone"', lambda s: s.preferences.virtual_microphone, "virtual_microphone")
    return [switch, note("Pick it as the microphone in Discord or any other application.")]


def receivers(ui: Ui) -> list[Widget]:
    switch = toggle(ui, "Feed the OBS plugin", lambda state: state.paths.receiver, "ipc_toggle")
    return [switch, note('Run "dp receiver install", then add dp Receiver to a source as a VST filter.')]


def _monitors(ui: Ui, state: AppState) -> Iterator[Option]:
    chosen = (state.monitor.host_api, state.monitor.output)
    yield Option(NONE, lambda: ui.act("select_monitor", device=NONE), current=chosen[1] == NONE)
    for d in state.status.available:
        if d.outputs:
            choose = functools.partial(ui.act, "select_monitor", device=d.name, host_api=d.host_api)
            yield Option(d.name, choose, d.host_api, (d.host_api, d.name) == chosen)


def _open_last_recording(ui: Ui, folder: bool) -> None:
    if not (path := ui.state.status.recording_path):
        return ui.toast("info", "Nothing has been recorded yet.")
    return ui.link.call(lambda: webbrowser.open((Path(path).parent if folder else Path(path)).as_uri()))


def page(ui: Ui) -> Widget:
    status = note()

    def show_status(_: object) -> None:
        now, delay = ui.state.status, ui.link.telemetry.monitor_latency_ms
        status.show(
            now.monitor_problem
            or (
                f"Running, {delay:.0f} ms behind the microphone."
                if now.monitor
                else "Use headphones: speakers would howl."
            )
        )

    ui.bind(status, lambda state: (state.status.monitor, state.status.monitor_problem), show_status)
    ui.measure(status, lambda telemetry: round(telemetry.monitor_latency_ms), show_status)
    folder = files.folder_picker("Recordings go to", lambda path: ui.act("set_preferences", recording_folder=str(path)))
    return scroll(
        card(heading("Voice chat"), *voice_chat(ui)),
        card(
            heading("Monitor"),
            toggle(ui, "Hear yourself", lambda state: state.paths.monitor, "monitor_toggle"),
            chooser(
                ui,
                "Headphones",
                lambda s: s.status.stand_ins.monitor or s.monitor.output,
                lambda: device_menu(ui, "Headphones", functools.partial(_monitors, ui)),
            ),
            value_chooser(
                ui,
                "Monitor buffer",
                lambda s: s.monitor.block,
                lambda _: BLOCKS,
                "select_monitor",
                "block",
                "{} frames".format,
            ),
            volume_fader(ui, "Monitor volume", "monitor"),
            status,
        ),
        card(heading("OBS"), *receivers(ui), volume_fader(ui, "OBS volume", "receiver")),
        card(
            heading("Recording"),
            chooser(
                ui,
                "Folder",
                lambda s: s.preferences.recording_folder or "dp recordings, in your documents",
                lambda: folder,
            ),
            row(
                record_button(ui),
                Pad("Play the last", lambda: _open_last_recording(ui, False)),
                Pad("Open its folder", lambda: _open_last_recording(ui, True)),
            ),
        ),
    )
