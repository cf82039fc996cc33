"""The mixer's page: an introduction while the mixer is off, and the strips while it is on."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.language import N_, tr
from dp.state.mixer import KIND_COLOURS, Mixer
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.full_screen import is_full_screen, toggle_full_screen
from dp.ui_kivy.mixer import detail, outputs, scenes
from dp.ui_kivy.mixer.bank import Bank, Scrubber
from dp.ui_kivy.mixer.choosing import track_menu
from dp.ui_kivy.mixer.grip import SELECTION
from dp.ui_kivy.mixer.words import KINDS
from dp.ui_kivy.pages.live import record_button
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, column, rebuilt, row, section, sized, two_columns
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.displays import meter
from dp.ui_kivy.widgets.forms import Option, confirm, menu

STREAM_MIX = N_("You, a guest, music and a game go to the stream. Only the two voices go to chat.")
_scrolled_to = 0.0  # The bank's scroll position, restored on return from another page.


def _load_stream_mix(ui: Ui) -> None:
    def load() -> None:
        ui.act("load_stream_mix")
        ui.act("mixer_toggle", enabled=True)

    if ui.state.setup.mixer.tracks == Mixer().tracks:
        load()
    else:
        ui.open(
            confirm(
                tr("Replace your tracks?"), f"{tr(STREAM_MIX)} {tr('Undo brings yours back.')}", tr("Replace"), load
            )
        )


def _while_off(ui: Ui) -> Widget:
    switch_on = action_button(ui, tr("Switch on"), "mixer_toggle", {"enabled": True}, icon="power", colour=theme.ACCENT)
    ready_made = Pad(tr("Start with a stream and chat mix"), lambda: _load_stream_mix(ui))
    ui.lock_in_panic(ready_made, "load_stream_mix")
    about = tr(
        "It adds more microphones, music and game sound to your voice, each with its own effects, and makes a "
        "different mix for each listener. Until you switch it on, your microphone goes straight out."
    )
    own = section(tr("The mixer is off"), "sliders-vertical", Text(about, 15, wrap=True), row(switch_on))
    ready = section(tr("A ready-made mix"), "sparkles", Text(tr(STREAM_MIX), 15, wrap=True), row(ready_made))
    return two_columns([own], [ready])


def _kinds(ui: Ui, state: AppState) -> Iterator[Option]:
    after = next((track.id for track in state.setup.mixer.tracks if track.id == SELECTION.track), None)
    for kind, (name, purpose) in KINDS.items():
        yield Option(
            tr(name),
            functools.partial(ui.act, "add_track", kind=kind, after=after, colour=KIND_COLOURS[kind]),
            tr(purpose),
        )


def _more(ui: Ui, state: AppState) -> Iterator[Option]:
    def clear_solos() -> None:
        for track in ui.state.setup.mixer.tracks:
            if track.id in ui.state.desk.soloed:
                ui.act("solo_track", track=track.id, enabled=False)

    find = track_menu(tr("Find a track"), lambda track: ui.open(detail.page(track)))
    yield Option(tr("Find a track"), lambda: ui.open(find))
    yield Option(tr("Where solo plays"), lambda: ui.open(outputs.solo_page))
    if state.desk.soloed:
        yield Option(tr("Clear every solo"), clear_solos)
    yield Option(tr("Leave full screen") if is_full_screen() else tr("Full screen"), toggle_full_screen, "F11")
    yield Option(tr("Load the stream and chat mix"), lambda: _load_stream_mix(ui), tr(STREAM_MIX))
    yield Option(tr("Switch the mixer off"), lambda: ui.act("mixer_toggle", enabled=False), tr("The tracks are kept"))


def _while_on(ui: Ui) -> Widget:
    def remember(_: Bank, first: float) -> None:
        global _scrolled_to
        _scrolled_to = first

    def open_track(track: int) -> None:
        SELECTION.track = track
        ui.open(detail.page(track))

    def beside_the_tools(any_solo: bool) -> list[Widget]:
        if not any_solo:
            return [scrubber]
        level = meter(ui, tr("PFL"), lambda telemetry: telemetry.solo)
        level.pos_hint = {"center_y": 0.5}
        return [scrubber, level]

    def has_solo(state: AppState) -> bool:
        return bool(state.desk.soloed) and any(track.id in state.desk.soloed for track in state.setup.mixer.tracks)

    bank = Bank(ui, open_track, _scrolled_to)
    scrubber = Scrubber(bank)
    bank.bind(first=remember)
    kinds, more = (
        menu(tr("Add to the mixer"), functools.partial(_kinds, ui)),
        menu(tr("Mixer"), functools.partial(_more, ui)),
    )
    add = Pad(tr("Add"), lambda: ui.open(kinds), icon="plus", colour=theme.ACCENT)
    ui.lock_in_panic(add, "add_track")
    tools = (
        add,
        Pad(tr("Scenes"), lambda: ui.open(scenes.page)),
        record_button(ui),
        Pad(tr("More"), lambda: ui.open(more)),
    )
    return column(
        bank, row(rebuilt(ui, has_solo, beside_the_tools, Box()), Box(*tools, gap=6, **sized(width=350)), gap=6), gap=6
    )


def page(ui: Ui) -> Widget:
    return rebuilt(ui, lambda state: state.desk.enabled, lambda on: [(_while_on if on else _while_off)(ui)], Box())
