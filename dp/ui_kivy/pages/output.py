"""Voice chat, the monitor, OBS and recording."""

import functools
import sys
import webbrowser
from collections.abc import Iterator
from pathlib import Path

from kivy.uix.widget import Widget

from dp.io.desktop.virtual_cable import cable_advice
from dp.state.devices import NONE, PIPEWIRE, SOUND_SERVERS
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.pages import files, installers
from dp.ui_kivy.pages.audio import BLOCKS, device_menu, value_chooser
from dp.ui_kivy.pages.live import record_button
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import card, heading, live_text, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, lit
from dp.ui_kivy.widgets.fader import volume_fader
from dp.ui_kivy.widgets.forms import Option, chooser, confirm, setting, toggle


def voice_chat(ui: Ui) -> list[Widget]:
    if sys.platform != "linux":
        return [live_text(ui, lambda state: cable_advice(state.status.available)), *installers.cable_download(ui)]
    label = 'Offer "dp Microphone"'
    button = Pad("", lambda: _switch_virtual_microphone(ui), name=label, **sized(width=76))
    ui.lock_in_panic(button, "virtual_microphone")
    lit(ui, button, lambda state: state.preferences.virtual_microphone, ("Off", "On"), theme.GREEN)
    return [setting(label, button), live_text(ui, who_is_listening)]


def who_is_listening(state: AppState) -> str:
    if listeners := ", ".join(state.status.virtual_listeners):
        return f"Listening now: {listeners}" + ", to silence" * (not state.preferences.virtual_microphone)
    if state.preferences.virtual_microphone and not state.status.virtual_pipe:
        return "dp Microphone needs PipeWire or PulseAudio, and is waiting for one."
    return 'No application is listening yet. In Discord or any other, pick "dp Microphone" as the microphone.'


def _switch_virtual_microphone(ui: Ui) -> None:
    is_on, listeners = ui.state.preferences.virtual_microphone, ", ".join(ui.state.status.virtual_listeners)
    if not (is_on and listeners):
        return ui.act("virtual_microphone", enabled=not is_on)
    switch_off = functools.partial(ui.act, "virtual_microphone", enabled=False, force=True)
    consequence = f"{listeners} would hear only silence."
    return ui.open(confirm("Switch dp Microphone off during a call?", consequence, "Switch off", switch_off))


def receivers(ui: Ui) -> list[Widget]:
    switch = toggle(ui, "Feed the OBS plugin", lambda state: state.paths.receiver, "ipc_toggle")
    return [
        switch,
        *installers.receiver_installer(),
        rebuilt(ui, lambda state: state.status.sound_server.startswith(PIPEWIRE), lambda on: _stream_source(ui) * on),
    ]


def _stream_source(ui: Ui) -> list[Widget]:
    switch = toggle(ui, 'Offer "dp Stream"', lambda state: state.preferences.stream_source, "stream_source")
    return [switch, note("OBS then needs no plugin: add dp Stream as an Audio Input Capture.")]


def _monitors(ui: Ui, state: AppState) -> Iterator[Option]:
    chosen = (state.monitor.host_api, state.monitor.output)
    yield Option(NONE, lambda: ui.act("select_monitor", device=NONE), current=chosen[1] == NONE)
    for d in state.status.available:
        if d.outputs:
            choose = functools.partial(ui.act, "select_monitor", device=d.name, host_api=d.host_api)
            yield Option(
                d.name, choose, f"Now {d.follows}" if d.follows else d.host_api, (d.host_api, d.name) == chosen
            )


def _monitor_blocks(state: AppState) -> tuple[int, ...]:
    chosen = state.monitor.host_api, state.monitor.output
    return next((d.blocks for d in state.status.available if (d.host_api, d.name) == chosen), ()) or BLOCKS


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

    def buffer_choice(has_own_buffer: bool) -> list[Widget]:
        choice = value_chooser(
            ui,
            "Monitor buffer",
            lambda s: s.monitor.block,
            _monitor_blocks,
            "select_monitor",
            "block",
            "{} frames".format,
        )
        return [choice] * has_own_buffer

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
            rebuilt(ui, lambda s: s.monitor.host_api not in SOUND_SERVERS, buffer_choice),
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
