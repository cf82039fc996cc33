"""The Audio page: the driver, the devices and the format."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from kivy.uix.widget import Widget

from dp.language import N_, tr, tr_message, trn
from dp.state.device_formats import COMMON_BLOCKS, offered_blocks, offered_rates
from dp.state.devices import DEMO, NONE, UXD, default_now
from dp.state.model import AppState
from dp.state.snapshot import devices_in_use
from dp.ui_kivy.pages.speakers import speakers_card
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, live_text, note, rebuilt, section, two_columns
from dp.ui_kivy.widgets.button import action_button
from dp.ui_kivy.widgets.displays import meter
from dp.ui_kivy.widgets.forms import Option, chooser, menu, segments, setting, toggle
from dp.ui_kivy.widgets.typed import headroom_fader

BLOCKS = COMMON_BLOCKS
STAND_INS = {
    NONE: (N_("None"), N_("No device")),
    DEMO: (N_("Demo voice"), N_("A recorded voice, for trying dp")),
    UXD: (N_("Another program"), N_("By UX Direct Audio Link")),
}


def device_label(name: str, follows: str) -> str:
    """Returns a device's label. For the system default, it also names the device that the default `follows`."""
    if name in STAND_INS:
        return tr(STAND_INS[name][0])
    return f"{tr(name)}: {follows}" if follows else name


def chosen_label(state: AppState, side: str) -> str:
    using = devices_in_use(state)
    name = getattr(using, side)
    return device_label(name, default_now(state.status.available, using.host_api, name, side))


def device_options(ui: Ui, state: AppState, side: str) -> Iterator[Option]:
    current = getattr(devices_in_use(state), side)
    for d in state.status.available:
        if getattr(d, f"{side}s") and state.devices.host_api in ("", d.host_api):
            choose = functools.partial(ui.act, "select_devices", host_api=d.host_api, **{side: d.name})
            detail = trn(
                "{driver}, {count} channel", "{driver}, {count} channels", getattr(d, f"{side}s"), driver=d.host_api
            )
            yield Option(device_label(d.name, d.follows), choose, detail, d.name == current)
    for name, (label, detail) in STAND_INS.items():
        if side == "input" or name != DEMO:
            choose = functools.partial(ui.act, "select_devices", **{side: name})
            yield Option(tr(label), choose, tr(detail), name == current)


def device_menu(ui: Ui, title: str, options: Callable[[AppState], Iterable[Option]]) -> Page:
    ui.act("refresh_devices")
    return menu(title, options, lambda state: state.status.available)


def value_chooser(
    ui: Ui,
    label: str,
    current: Callable[[AppState], Any],
    values: Callable[[AppState], Iterable[Any]],
    action: str,
    key: str,
    text: Callable[[Any], str] = str,
) -> Box:
    def options(state: AppState) -> Iterator[Option]:
        for value in values(state):
            yield Option(
                text(value), functools.partial(ui.act, action, **{key: value}), current=value == current(state)
            )

    return chooser(ui, label, lambda state: text(current(state)), lambda: menu(label, options))


def _channel_choices(side: str, state: AppState) -> list[tuple[int, ...]]:
    chosen = state.devices.host_api, getattr(state.devices, side)
    count = min(
        32, max((getattr(d, f"{side}s") for d in state.status.available if (d.host_api, d.name) == chosen), default=2)
    )
    return [*((n, n + 1) for n in range(1, max(2, count), 2)), *((n,) for n in range(1, count + 1))]


def frames(block: int) -> str:
    return tr("{block} frames", block=block)


def _side(ui: Ui, side: str, title: str, channels_title: str) -> list[Widget]:
    key = f"{side}_channels"
    return [
        chooser(
            ui,
            title,
            lambda s: chosen_label(s, side),
            lambda: device_menu(ui, title, lambda s: device_options(ui, s, side)),
        ),
        value_chooser(
            ui,
            channels_title,
            lambda s: getattr(s.devices, key),
            functools.partial(_channel_choices, side),
            "select_devices",
            key,
            lambda channels: " + ".join(map(str, channels)),
        ),
    ]


def _running(state: AppState) -> str:
    if not (stream := state.status.stream):
        return tr_message(state.status.stream_problem)
    running = tr("Running at {rate} Hz with {block} frames.", rate=stream.rate, block=stream.block)
    advice = tr("Real-time priority was not granted: `dp doctor` says how to get it.")
    return running if stream.realtime else f"{running} {advice}"


def _format(ui: Ui) -> Box:
    def driver_controls(host_api: str) -> list[Widget]:
        if host_api == "Windows WASAPI":
            return [toggle(ui, tr("Exclusive mode"), lambda s: s.devices.exclusive, "select_devices", "exclusive")]
        if host_api == "ASIO":
            return [
                setting(
                    tr("ASIO driver"), action_button(ui, tr("Open its control panel"), "driver_panel", size_hint_x=1.3)
                )
            ]
        return []

    return section(
        tr("Driver and format"),
        "cable",
        value_chooser(
            ui,
            tr("Driver"),
            lambda s: s.devices.host_api,
            lambda s: dict.fromkeys(d.host_api for d in s.status.available),
            "select_devices",
            "host_api",
            lambda name: name or tr("Automatic"),
        ),
        value_chooser(
            ui,
            tr("Sample rate"),
            lambda s: s.devices.rate,
            offered_rates,
            "select_devices",
            "rate",
            lambda rate: f"{rate} Hz" if rate else tr("The device's own"),
        ),
        value_chooser(ui, tr("Buffer"), lambda s: s.devices.block, offered_blocks, "select_devices", "block", frames),
        rebuilt(ui, lambda s: devices_in_use(s).host_api, driver_controls),
        live_text(ui, _running),
    )


def page(ui: Ui) -> Widget:
    modes = {tr("Automatic"): "auto", tr("Mono"): "mono", tr("Stereo"): "stereo"}
    microphone = section(
        tr("Microphone"),
        "mic",
        *_side(ui, "input", tr("Input"), tr("Input channels")),
        setting(tr("Channel mode"), segments(ui, lambda s: s.setup.channel_mode, "set_channel_mode", "mode", modes)),
        meter(ui, tr("IN"), lambda telemetry: telemetry.input),
    )
    output = section(
        tr("Main output"),
        "speaker",
        *_side(ui, "output", tr("Output"), tr("Output channels")),
        meter(ui, tr("OUT"), lambda telemetry: telemetry.output),
    )
    headroom = section(
        tr("Headroom"),
        "shield",
        toggle(ui, tr("Trim after the Safety Guard"), lambda s: s.setup.guard.headroom_enabled, "set_headroom"),
        headroom_fader(ui),
        note(tr("A little room under full scale keeps a chat application's encoder from clipping.")),
    )
    return two_columns([microphone, speakers_card(ui), output], [_format(ui), headroom])
