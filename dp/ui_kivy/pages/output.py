"""Chat, headphones, OBS and recording."""

import functools
import sys
import webbrowser
from collections.abc import Iterator
from pathlib import Path

from kivy.uix.widget import Widget

from dp.io.desktop.virtual_cable import cable_advice
from dp.language import tr, tr_message
from dp.state.devices import NONE, SOUND_SERVERS
from dp.state.model import AppState
from dp.ui_kivy.pages import files, installers
from dp.ui_kivy.pages.audio import BLOCKS, device_label, device_menu, frames, value_chooser
from dp.ui_kivy.pages.live import record_button
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import live_text, note, rebuilt, row, section, sized, two_columns
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.displays import meter
from dp.ui_kivy.widgets.forms import Option, chooser, confirm, setting, toggle
from dp.ui_kivy.widgets.switch import SlideSwitch
from dp.ui_kivy.widgets.typed import volume_fader


def voice_chat(ui: Ui) -> list[Widget]:
    if sys.platform != "linux":
        return [
            live_text(ui, lambda state: tr_message(cable_advice(state.status.available))),
            *installers.cable_download(ui),
        ]
    label = tr('Offer "dp Microphone"')
    button = SlideSwitch(
        ui,
        "",
        lambda state: state.preferences.virtual_microphone,
        "virtual_microphone",
        lambda on: {"enabled": on},
        name=label,
        press=lambda: _switch_virtual_microphone(ui),
        **sized(width=52),
    )
    return [setting(label, button), live_text(ui, who_is_listening)]


def who_is_listening(state: AppState) -> str:
    if listeners := ", ".join(state.status.virtual_listeners):
        is_on = state.preferences.virtual_microphone
        return (
            tr("Listening now: {listeners}", listeners=listeners)
            if is_on
            else tr("Listening now, to silence: {listeners}", listeners=listeners)
        )
    if not state.preferences.virtual_microphone:
        return tr("Switch it on, and chat applications can pick it as their microphone.")
    if not state.status.virtual_pipe:
        return tr("dp Microphone needs PipeWire or PulseAudio, and is waiting for one.")
    return tr('No application is listening yet. In Discord or any other, pick "dp Microphone" as the microphone.')


def _switch_virtual_microphone(ui: Ui) -> None:
    is_on, listeners = ui.state.preferences.virtual_microphone, ", ".join(ui.state.status.virtual_listeners)
    if not (is_on and listeners):
        return ui.act("virtual_microphone", enabled=not is_on)
    switch_off = functools.partial(ui.act, "virtual_microphone", enabled=False, force=True)
    consequence = tr("{listeners} would hear only silence.", listeners=listeners)
    return ui.open(confirm(tr("Switch dp Microphone off during a call?"), consequence, tr("Switch off"), switch_off))


def receivers(ui: Ui) -> list[Widget]:
    switch = toggle(ui, tr("Feed the OBS plugin"), lambda state: state.paths.receiver, "ipc_toggle")
    return [
        switch,
        *installers.receiver_installer(),
        rebuilt(ui, lambda state: state.status.on_pipewire, lambda on: _stream_source(ui) * on),
    ]


def _stream_source(ui: Ui) -> list[Widget]:
    switch = toggle(ui, tr('Offer "dp Stream"'), lambda state: state.preferences.stream_source, "stream_source")
    return [switch, note(tr("OBS then needs no plugin: add dp Stream as an Audio Input Capture."))]


def _monitors(ui: Ui, state: AppState) -> Iterator[Option]:
    chosen = (state.monitor.host_api, state.monitor.output)
    yield Option(device_label(NONE, ""), lambda: ui.act("select_monitor", device=NONE), current=chosen[1] == NONE)
    for d in state.status.available:
        if d.outputs:
            choose = functools.partial(ui.act, "select_monitor", device=d.name, host_api=d.host_api)
            yield Option(
                d.name,
                choose,
                tr("Now {follows}", follows=d.follows) if d.follows else d.host_api,
                (d.host_api, d.name) == chosen,
            )


def _monitor_blocks(state: AppState) -> tuple[int, ...]:
    chosen = state.monitor.host_api, state.monitor.output
    return next((d.blocks for d in state.status.available if (d.host_api, d.name) == chosen), ()) or BLOCKS


def _open_last_recording(ui: Ui, folder: bool) -> None:
    if not (path := ui.state.status.recording_path):
        return ui.toast("info", tr("Nothing has been recorded yet."))
    return ui.link.call(lambda: webbrowser.open((Path(path).parent if folder else Path(path)).as_uri()))


def page(ui: Ui) -> Widget:
    status = note()

    def show_status(_: object) -> None:
        now, delay = ui.state.status, ui.link.telemetry.monitor_latency_ms
        status.show(
            tr_message(now.monitor_problem)
            or (
                tr("Running, {delay} ms behind the microphone.", delay=f"{delay:.0f}")
                if now.monitor
                else tr("Use headphones: speakers would howl.")
            )
        )

    ui.bind(status, lambda state: (state.status.monitor, state.status.monitor_problem), show_status)
    ui.measure(status, lambda telemetry: round(telemetry.monitor_latency_ms), show_status)

    def buffer_choice(has_own_buffer: bool) -> list[Widget]:
        choice = value_chooser(
            ui,
            tr("Buffer"),
            lambda s: s.monitor.block,
            _monitor_blocks,
            "select_monitor",
            "block",
            frames,
        )
        return [choice] * has_own_buffer

    folder = files.folder_picker(
        tr("Recordings go to"), lambda path: ui.act("set_preferences", recording_folder=str(path))
    )
    level = meter(ui, tr("OUT"), lambda telemetry: telemetry.chat if sys.platform == "linux" else telemetry.output)
    chat = section(tr("Chat"), "message-circle", *voice_chat(ui), level)
    headphones = section(
        tr("Headphones"),
        "headphones",
        toggle(ui, tr("Hear yourself"), lambda state: state.paths.monitor, "monitor_toggle"),
        chooser(
            ui,
            tr("Device"),
            lambda s: device_label(s.status.stand_ins.monitor or s.monitor.output, ""),
            lambda: device_menu(ui, tr("Headphones"), functools.partial(_monitors, ui)),
        ),
        rebuilt(ui, lambda s: s.monitor.host_api not in SOUND_SERVERS, buffer_choice),
        volume_fader(ui, tr("Headphones volume"), "monitor"),
        status,
    )
    obs = section("OBS", "video", *receivers(ui), volume_fader(ui, tr("OBS volume"), "receiver"))
    recording = section(
        tr("Recording"),
        "disc",
        chooser(
            ui,
            tr("Folder"),
            lambda s: s.preferences.recording_folder or tr("dp recordings, in your documents"),
            lambda: folder,
        ),
        row(
            record_button(ui),
            Pad(tr("Play the last"), lambda: _open_last_recording(ui, False), icon="play"),
            Pad(tr("Open its folder"), lambda: _open_last_recording(ui, True), icon="folder-open"),
        ),
    )
    return two_columns([chat, headphones], [obs, recording])
