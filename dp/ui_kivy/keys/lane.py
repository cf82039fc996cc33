"""Editing one lane: what plays it and its sound on the left, its effects on the right."""

import functools
from collections.abc import Callable, Iterator

from kivy.uix.widget import Widget

from dp.language import N_, tr
from dp.state.effect import Parameter
from dp.state.events.lanes import lane_named
from dp.state.faders import GAIN, LANE_TAIL, PAN
from dp.state.model import AppState
from dp.state.soundboard import SYNTHESISED, Lane
from dp.ui_kivy.keys import key_choice
from dp.ui_kivy.keys.effects import effect_list
from dp.ui_kivy.keys.hold import hold_editor
from dp.ui_kivy.keys.pads import LanePad
from dp.ui_kivy.keys.words import key_text, sound_text, track_text
from dp.ui_kivy.mixer.words import gain_text, identity, pan_text
from dp.ui_kivy.pages import files
from dp.ui_kivy.theme import u
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, card, rebuilt, scroll, sized
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.fader import Scale
from dp.ui_kivy.widgets.forms import Option, ask, chooser, long_menu, menu, titled, toggle
from dp.ui_kivy.widgets.typed import Typeable, scale_fader

FIRST_BUS = N_("First output bus")


def _fields(ui: Ui, name: str) -> list[Widget]:
    change = functools.partial(ui.act, "set_lane", lane=name)

    def now(state: AppState) -> Lane:
        return lane_named(state, name)

    def sounds(state: AppState) -> Iterator[Option]:
        browser = files.picker(tr("Choose a sound"), files.SOUND_FILES, lambda path: change(sound=str(path.absolute())))
        yield Option(tr("A file"), lambda: ui.open(browser), tr("Any sound or video"))
        for sound in (*SYNTHESISED, ""):
            yield Option(sound_text(sound), functools.partial(change, sound=sound), current=sound == now(state).sound)

    def buses(state: AppState) -> Iterator[Option]:
        yield Option(tr(FIRST_BUS), lambda: change(bus=0), tr("With no mixer, the voice's outputs"))
        for track in state.setup.mixer.tracks:
            if track.kind != "audio":
                yield Option(track.name, functools.partial(change, bus=track.id), identity(track))

    def set_key(key: str) -> None:
        lanes = ui.state.setup.profiles.active.lanes
        if others := [lane.name for lane in lanes if key and lane.key == key and lane.name != name]:
            ui.toast("info", tr("{key} also plays {others}.", key=key_text(key), others=", ".join(others)))
        change(key=key)

    def note_text(state: AppState) -> str:
        return "" if now(state).note < 0 else str(now(state).note)

    def set_note(text: str) -> None:
        if (text := text.strip()) in ("", *map(str, range(128))):
            change(note=int(text or -1))
        else:
            ui.toast("warning", tr("A MIDI note is a whole number from 0 to 127. Leave it empty for none."))

    def fader(parameter: Parameter, text: Callable[[float], str]) -> Typeable:
        scale = Scale(parameter, lambda state: getattr(now(state), parameter.name), parameter.name)
        return scale_fader(ui, "set_lane", {"lane": name}, scale, text)

    return [
        chooser(ui, tr("Key"), lambda s: key_text(now(s).key), lambda: key_choice.page(set_key)),
        chooser(ui, tr("Sound"), lambda s: sound_text(now(s).sound), lambda: menu(tr("Sound"), sounds)),
        chooser(
            ui,
            tr("MIDI note"),
            lambda s: note_text(s) or tr("None"),
            lambda: ask(tr("MIDI note"), note_text(ui.state), set_note, tr("0 to 127, or empty for none")),
        ),
        fader(GAIN, gain_text),
        fader(PAN, pan_text),
        chooser(
            ui,
            tr("Bus"),
            lambda s: track_text(s, now(s).bus) if now(s).bus else tr(FIRST_BUS),
            lambda: long_menu(tr("Play on"), buses, ""),
        ),
        toggle(ui, tr("Stop on release"), lambda s: now(s).stop_on_release, "set_lane", "stop_on_release", lane=name),
        fader(LANE_TAIL, "{:.0f} ms".format),
    ]


def _tools(ui: Ui, place: int, name: str) -> list[Widget]:
    def remove() -> None:
        ui.back()
        ui.act("remove_lane", lane=name)

    rename = ask(tr("Name this lane"), name, lambda new: ui.act("set_lane", lane=name, name=new))
    trial = LanePad(ui, place, Lane(name), roomy=False, title=tr("Play"))
    trial.size_hint_x, trial.width = None, u(84)
    return [
        trial,
        Pad(tr("Rename"), lambda: ui.open(rename), **sized(width=84)),
        Pad(tr("Remove"), remove, **sized(width=84)),
    ]


def page(place: int) -> Page:
    """Returns a lane's page. It finds the lane by index, so that it stays open through a rename or its undo."""

    def build(ui: Ui, names: list[str]) -> list[Widget]:
        if not names:
            return [titled(ui, tr("This lane is no longer in the profile"), Widget())]
        (name,) = names
        sides = (
            card(scroll(*side), stretch=True)
            for side in (_fields(ui, name), [hold_editor(ui, name), effect_list(ui, name)])
        )
        return [titled(ui, name, Box(*sides), tools=_tools(ui, place, name))]

    def named(state: AppState) -> list[str]:
        return [lane.name for lane in state.setup.profiles.active.lanes[place : place + 1]]

    return lambda ui: rebuilt(ui, named, functools.partial(build, ui), Box())
