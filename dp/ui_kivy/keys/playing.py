"""The Keys page while key sounds are on: the profile bar, the pads, and live figures such as latency."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.language import tr, tr_message
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.keys import profiles
from dp.ui_kivy.keys.pads import pad_rows
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, column, live_text, paint, rebuilt, row, sized
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.forms import Option, long_menu


def _tools(ui: Ui) -> Box:
    def options(state: AppState) -> Iterator[Option]:
        for profile in state.setup.profiles.all:
            choose = functools.partial(ui.act, "choose_profile", name=profile.name)
            yield Option(
                profile.name,
                choose,
                tr("Lanes: {lanes}", lanes=len(profile.lanes)),
                profile == state.setup.profiles.active,
            )

    menu = long_menu(tr("Profiles"), options, tr("There are none."))
    chosen = Pad("", lambda: ui.open(menu), detail=tr("Profile"), halign="left", name="Profile")
    ui.bind(chosen, lambda state: state.setup.profiles.active.name, chosen.label.show)
    edit = Pad(tr("Edit"), lambda: ui.open(profiles.page), **sized(width=80))
    stop = action_button(ui, tr("Stop all"), "stop_sounds", colour=theme.ORANGE, instant=True, **sized(width=110))
    off = action_button(ui, tr("Switch off"), "keys_toggle", {"enabled": False}, **sized(width=110))
    return row(chosen, edit, stop, *[off] * (not ui.state.status.keys.alone))


def _buffer(state: AppState) -> str:
    stream = state.status.stream
    return f"{stream.block} · {1000 * stream.block / stream.rate:.1f} ms" if stream else tr("No stream")


def _keyboard(state: AppState) -> str:
    keys = state.status.keys
    if keys.listening or keys.problem:
        return tr("Heard") if keys.listening else tr("Not heard")
    return tr("Starting") if any(lane.key for lane in state.setup.profiles.active.lanes) else tr("No keys set")


def _figures(ui: Ui) -> Box:
    def figure(label: str) -> Text:
        value = Text("", 14, theme.WHITE, bold=True, halign="center", size_hint_y=1.3)
        figures.add_widget(column(Text(label, 11, theme.DIM, halign="center"), value, gap=0))
        return value

    paint(figures := row(height=40, pad=2), theme.SURFACE)
    live_text(ui, _buffer, figure(tr("Buffer")))
    latency = figure(tr("Latency") if ui.state.status.keys.alone else tr("Voice latency"))
    ui.measure(figures, lambda now: f"{now.latency_ms:.1f} ms", latency.show)
    ui.measure(figures, lambda now: str(now.xruns), figure(tr("Dropouts in a minute")).show)
    ui.measure(figures, lambda now: str(now.voices), figure(tr("Voices")).show)
    live_text(ui, _keyboard, figure(tr("Keyboard")))
    return figures


def view(ui: Ui) -> Widget:
    rows = functools.partial(pad_rows, ui, lambda: profiles.add_lane(ui))
    pads = rebuilt(ui, lambda state: state.setup.profiles.active.lanes, rows, column(gap=4))
    problem = rebuilt(
        ui,
        lambda state: state.status.keys.problem,
        lambda why: (
            [
                Text(
                    tr("Only pads and MIDI play. {problem}", problem=tr_message(why)),
                    12,
                    theme.YELLOW,
                    wrap=True,
                    max_lines=2,
                )
            ]
            if why
            else []
        ),
    )
    return column(_tools(ui), pads, problem, _figures(ui), gap=4)
