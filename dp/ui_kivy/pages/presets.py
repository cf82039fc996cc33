"""The starting presets, and the menu that opens when an empty slot is chosen."""

import functools
from collections.abc import Iterator

from dp.effects.editors.descriptions import STARTER_DESCRIPTIONS
from dp.language import tr
from dp.state.model import AUTO, SLOT_LABELS, AppState, Slot
from dp.ui_kivy import theme
from dp.ui_kivy.theme import u
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.button import Pad, lit
from dp.ui_kivy.widgets.forms import Option, menu


def _play(ui: Ui, name: str) -> None:
    """Plays a preset: the slot that already has its name, or else a free slot. With neither, asks which to replace."""

    def replaceable(state: AppState) -> Iterator[Option]:
        for slot, label in enumerate(SLOT_LABELS[:AUTO]):
            load = functools.partial(ui.act, "load_starter", name=name, slot=slot)
            yield Option(label, load, state.setup.slots[slot].name)

    slots = ui.state.setup.slots[:AUTO]
    if named := [n for n, slot in enumerate(slots) if slot.chain and slot.name == ui.state.starters[name].name]:
        ui.act("switch_preset_slot", slot=named[0])
    elif Slot() in slots:
        ui.act("load_starter", name=name)
    else:
        ui.open(menu(tr("Every slot is in use. Which one should it replace?"), replaceable))


def preset_buttons(ui: Ui, described: bool) -> list[Pad]:
    def button(name: str, title: str) -> Pad:
        def playing(state: AppState) -> bool:
            return any(n == state.setup.active_slot and s.name == title for n, s in enumerate(state.setup.slots))

        icon, line = STARTER_DESCRIPTIONS[name]
        pad = Pad(
            tr(title),
            functools.partial(_play, ui, name),
            icon=icon,
            detail=tr(line) if described else None,
            halign="left" if described else "center",
            name=f"{title} preset",
            text_size=13,
        )
        if described:  # Each is as wide as its line needs, so that none is cut short.
            pad.padding, pad.size_hint_x = (u(10), u(3), 0, u(3)), u(40) + pad.detail.natural_width()
        ui.lock_in_panic(pad, "load_starter")
        return lit(ui, pad, playing, colour=theme.faded(theme.ACCENT, 0.5), otherwise=theme.SURFACE)

    return [button(name, starter.name) for name, starter in ui.state.starters.items()]


def would_drop_effects(state: AppState, slot: int) -> bool:
    return slot != AUTO and bool(state.setup.chain) and not state.setup.slots[slot].chain


def empty_slot_page(ui: Ui, slot: int) -> Page:
    def copy() -> None:
        ui.act("copy_slot", to=slot)
        ui.act("switch_preset_slot", slot=slot)

    def options(state: AppState) -> Iterator[Option]:
        yield Option(tr("Copy the effects that are playing"), copy, tr("The sound stays as it is"))
        for name, starter in state.starters.items():
            load = functools.partial(ui.act, "load_starter", name=name, slot=slot)
            yield Option(tr(starter.name), load, tr(STARTER_DESCRIPTIONS[name].line))
        play = functools.partial(ui.act, "switch_preset_slot", slot=slot)
        yield Option(tr("Play it with no effects"), play, tr("Chat hears the microphone as it is"))

    return menu(tr("Slot {slot} is empty", slot=SLOT_LABELS[slot]), options)
