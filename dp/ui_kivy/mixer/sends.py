"""A track's sends: to which bus, from where in the chain, how loud and how far to one side."""

import functools
import itertools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.edits import chain_of, track_of
from dp.state.events.routing import send_of
from dp.state.faders import GAIN, PAN
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.mixer.choosing import bus_menu
from dp.ui_kivy.mixer.words import effect_text, gain_text, pan_text
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, card, column, live_text, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, action_button, main_button
from dp.ui_kivy.widgets.fader import Scale
from dp.ui_kivy.widgets.forms import Option, ask, menu
from dp.ui_kivy.widgets.typed import scale_fader


def _taps(state: AppState, id: int) -> dict[tuple[str, int], str]:
    """Returns a label for each point that a send can tap, keyed by (tap, effect index), in signal order."""
    effects = {
        ("after_effect", n): tr("After {effect}", effect=effect_text(state, e))
        for n, e in enumerate(chain_of(state, id))
    }
    return {
        ("pre_chain", 0): tr("Before the effects"),
        **effects,
        ("pre_fader", 0): tr("Before the fader"),
        ("post_fader", 0): tr("After the fader"),
    }


def _send(ui: Ui, id: int, to: int, name: str) -> Box:
    def tap_of(state: AppState) -> tuple[str, int]:
        send = send_of(state, id, to, name)
        return send.tap, send.effect if send.tap == "after_effect" else 0

    def options(state: AppState) -> Iterator[Option]:
        for (tap, effect), label in _taps(state, id).items():
            choose = functools.partial(ui.act, "set_send", **which, tap=tap, effect=effect)
            yield Option(label, choose, current=(tap, effect) == tap_of(state))

    which, known_as = {"track": id, "to": to, "name": name}, f"{to} {name}".strip()
    tap = Pad("", lambda: ui.open(menu(tr("Send from"), options)), name=f"Tap of send {known_as}")
    ui.bind(tap, lambda state: _taps(state, id).get(tap_of(state), tr("After the last effect")), tap.label.show)
    ui.lock_in_panic(tap, "set_send")
    rename = ask(tr("Name this send"), name, lambda new: ui.act("set_send", **which, rename=new))
    title = Pad("", lambda: ui.open(rename), icon="pencil", name=f"Rename send {known_as}", **sized(width=TARGET))
    ui.lock_in_panic(title, "set_send")
    words = live_text(
        ui, lambda s: tr("To {name}", name=track_of(s, to).name) + f": {name}" * bool(name), Text("", 15, bold=True)
    )
    remove = action_button(
        ui,
        "",
        "remove_send",
        which,
        icon="x",
        name=f"Remove send {known_as}",
        colour=theme.CLEAR,
        **sized(width=TARGET),
    )
    gain = Scale(GAIN, lambda state: send_of(state, id, to, name).gain_db)
    pan = Scale(PAN, lambda state: send_of(state, id, to, name).pan, "pan")
    faders = (
        scale_fader(ui, "set_send_gain", which, gain, gain_text),
        scale_fader(ui, "set_send", which, pan, pan_text),
    )
    return card(row(words, tap, title, remove), row(*faders))


def tab(ui: Ui, id: int) -> Widget:
    def targets(state: AppState) -> list[tuple[int, str]]:
        return [(send.to, send.name) for send in track_of(state, id).sends]

    def add_send(to: int) -> None:
        names = itertools.chain([""], map(str, itertools.count(2)))
        ui.act("set_send", track=id, to=to, name=next(name for name in names if (to, name) not in targets(ui.state)))

    def choose_a_bus() -> None:
        ui.open(bus_menu(tr("Send to"), add_send, (id,)))

    if track_of(ui.state, id).kind == "output":
        return scroll(card(note(tr("An output bus is a finished mix, and has no sends."))))
    about = tr("A send gives a bus a copy of this track, at a level of its own.")
    sends = rebuilt(ui, targets, lambda buses: [_send(ui, id, *each) for each in buses] or [card(note(about))])
    add = main_button(tr("Add send"), choose_a_bus)
    ui.lock_in_panic(add, "set_send")
    return column(scroll(sends), row(add), gap=6)
