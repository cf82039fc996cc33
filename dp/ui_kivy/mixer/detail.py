"""One track's page: its strip, beside tabs for everything else about it."""

import functools
from collections.abc import Callable

from kivy.uix.widget import Widget

from dp.language import N_, tr
from dp.state.edits import track_of
from dp.state.faders import DELAY, GAIN, PAN
from dp.state.mixer import MICROPHONE, PALETTE
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.mixer import ducking, inputs, outputs, sends
from dp.ui_kivy.mixer.strip import Strip
from dp.ui_kivy.mixer.words import gain_text, pan_text
from dp.ui_kivy.pages.chain import chain_list
from dp.ui_kivy.pages.slots import slot_bar
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, card, column, rebuilt, row, scroll
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.fader import Scale
from dp.ui_kivy.widgets.forms import ask, back_button, chooser, confirm, titled, toggle
from dp.ui_kivy.widgets.typed import Typeable, scale_fader


def _rename(ui: Ui, id: int) -> Page:
    return ask(
        tr("Name this track"), track_of(ui.state, id).name, lambda name: ui.act("set_track", track=id, name=name)
    )


def _swatch(ui: Ui, id: int, colour: str) -> Pad:
    shade = theme.from_hex(colour)
    button = action_button(
        ui, "", "set_track", {"track": id, "colour": colour}, icon="check", name=colour, colour=shade
    )

    def show(chosen: bool) -> None:
        button.icon.color = theme.DEEP if chosen else theme.CLEAR

    ui.bind(button, lambda state: track_of(state, id).colour.lower() == colour, show)
    return button


def _levels(ui: Ui, id: int) -> Box:
    """Returns gain and pan faders. They repeat the strip's, but their values can be typed."""
    gain, pan = Scale(GAIN, lambda s: track_of(s, id).gain_db), Scale(PAN, lambda s: track_of(s, id).pan)
    return row(
        scale_fader(ui, "set_track_gain", {"track": id}, gain, gain_text),
        scale_fader(ui, "set_track_pan", {"track": id}, pan, pan_text),
    )


def _delay(ui: Ui, id: int) -> Typeable:
    scale = Scale(DELAY, lambda state: track_of(state, id).delay_ms, DELAY.name)
    return scale_fader(ui, "set_track", {"track": id}, scale, "{:g} ms".format)


def _arranging(ui: Ui, id: int) -> Box:
    def place(state: AppState) -> int:
        return next((n for n, track in enumerate(state.setup.mixer.tracks) if track.id == id), 0)

    def move(places: int) -> None:
        ui.act("move_track", track=id, to=max(0, place(ui.state) + places))

    def move_to(text: str) -> None:
        if text.strip().isdecimal() and len(text) < 9:
            ui.act("move_track", track=id, to=max(0, int(text) - 1))
        else:
            ui.toast("warning", tr("The place must be a whole number, such as 2."))

    def remove() -> None:
        ui.back()
        ui.act("remove_track", track=id)

    where = Pad(
        "", lambda: ui.open(ask(tr("Move to place"), "", move_to, tr("2 is after the microphone"))), name="Place"
    )
    ui.bind(where, lambda state: tr("Place {number}", number=place(state) + 1), where.label.show)
    sure = confirm(
        tr("Remove this track?"), tr("Its connections go with it. Undo brings them back."), tr("Remove"), remove
    )
    buttons = (
        Pad(tr("Move"), lambda: move(-1), icon="arrow-left", name="Move left"),
        where,
        Pad(tr("Move"), lambda: move(1), icon="arrow-right", name="Move right"),
        Pad(tr("Remove"), lambda: ui.open(sure), colour=theme.RED),
    )
    for button in buttons:
        ui.lock_in_panic(button, "move_track")
    return row(*buttons, gap=6)


def _basics(ui: Ui, id: int) -> Widget:
    def switch(label: str, field: str) -> Box:
        return toggle(ui, label, lambda state: getattr(track_of(state, id), field), "set_track", field, track=id)

    return scroll(
        card(
            chooser(ui, tr("Name"), lambda state: track_of(state, id).name, lambda: _rename(ui, id)),
            row(*(_swatch(ui, id, colour) for colour in PALETTE), gap=6),
            row(switch(tr("Mono"), "mono"), switch(tr("Invert polarity"), "inverted"), gap=24),
            _levels(ui, id),
            _delay(ui, id),
            *([] if id == MICROPHONE else [_arranging(ui, id)]),
        )
    )


def _effects(ui: Ui, id: int) -> Widget:
    return column(slot_bar(ui), chain_list(ui)) if id == MICROPHONE else chain_list(ui, id)


TABS: dict[str, Callable[[Ui, int], Widget]] = {
    N_("Track"): _basics,
    N_("Input"): inputs.tab,
    N_("Effects"): _effects,
    N_("Outputs"): outputs.tab,
    N_("Sends"): sends.tab,
    N_("Ducking"): ducking.tab,
}


def page(id: int) -> Page:
    current = ""  # Outlives the widgets, so that a menu comes back to the same tab.

    def build(ui: Ui, exists: bool) -> list[Widget]:
        if not exists:
            return [titled(ui, tr("This track is no longer in the mixer"), Widget())]

        def show(chosen: str) -> None:
            nonlocal current
            current = chosen
            for name, tab in tabs.items():
                tab.tint(theme.ACCENT if name == chosen else theme.SURFACE)
                tab.label.bold = name == chosen
            body.fill([TABS[chosen](ui, id)])

        tabs, body = {name: Pad(tr(name), functools.partial(show, name), name=name) for name in TABS}, Box()
        show(current or (N_("Input") if any(note.track == id for note in ui.state.status.track_notes) else N_("Track")))
        strip = Strip(ui, id, lambda _: ui.open(_rename(ui, id)))
        return [column(row(back_button(ui), *tabs.values(), gap=6), Box(strip, body, gap=6), gap=6)]

    def exists(state: AppState) -> bool:
        return any(track.id == id for track in state.setup.mixer.tracks)

    return lambda ui: rebuilt(ui, exists, functools.partial(build, ui), Box())
