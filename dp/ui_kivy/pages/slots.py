"""The slot buttons, and their menu."""

import functools
from collections.abc import Iterator

from dp.effects.editors.descriptions import STARTER_DESCRIPTIONS
from dp.io.formats.imports import ANY_PRESET_ENDINGS
from dp.language import tr, trn
from dp.state.model import AUTO, SLOT_LABELS, AppState
from dp.ui_kivy import theme
from dp.ui_kivy.pages import files, presets
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, row
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import Option, ask, confirm, menu


def _summary(state: AppState, slot: int) -> str:
    count = len(state.setup.slots[slot].chain)
    return state.setup.slots[slot].name or (trn("{count} effect", "{count} effects", count) if count else tr("empty"))


def _slot_menu(ui: Ui, slot: int) -> Page:
    label = SLOT_LABELS[slot]

    def targets(state: AppState) -> Iterator[Option]:
        for to, name in enumerate(SLOT_LABELS):
            if to != slot:
                yield Option(name, functools.partial(ui.act, "copy_slot", slot=slot, to=to), _summary(state, to))

    def starters(state: AppState) -> Iterator[Option]:
        for name, starter in state.starters.items():
            load = functools.partial(ui.act, "load_starter", name=name, slot=slot)
            yield Option(tr(starter.name), load, tr(STARTER_DESCRIPTIONS[name].line))

    def options(state: AppState) -> Iterator[Option]:
        if slot == AUTO:
            yield Option(tr("Reset to defaults"), lambda: ui.act("reset_auto"))
        else:
            rename = ask(
                tr("Name slot {slot}", slot=label),
                state.setup.slots[slot].name,
                lambda name: ui.act("rename_slot", slot=slot, name=name),
            )
            yield Option(tr("Rename"), lambda: ui.open(rename))
        yield Option(tr("Load a starting preset"), lambda: ui.open(menu(tr("Starting presets"), starters)))
        yield Option(tr("Copy to another slot"), lambda: ui.open(menu(tr("Copy {slot} over", slot=label), targets)))
        yield Option(tr("Import"), lambda: ui.open(files.importer(ui, ANY_PRESET_ENDINGS, slot)))
        yield Option(tr("Export"), lambda: ui.open(files.exporter(ui, f"slot/{slot}", f"slot_{label}.dpchain")))
        delete = confirm(
            tr("Delete slot {slot}?", slot=label),
            tr("Undo brings it back."),
            tr("Delete"),
            lambda: ui.act("delete_slot", slot=slot),
        )
        yield Option(tr("Delete"), lambda: ui.open(delete))

    return menu(tr("Slot {slot}", slot=label), options)


def _slot_button(ui: Ui, slot: int) -> Pad:
    label = SLOT_LABELS[slot]

    def press() -> None:
        if presets.would_drop_effects(ui.state, slot):
            ui.open(presets.empty_slot_page(ui, slot))
        else:
            ui.act("switch_preset_slot", slot=slot)

    button = Pad(label, press, detail="", name=f"Slot {label}", hold=lambda: ui.open(_slot_menu(ui, slot)))
    ui.lock_in_panic(button, "switch_preset_slot")

    def show(look: tuple[bool, bool, str]) -> None:
        active, filled, summary = look
        button.tint(
            (theme.GREEN if slot == AUTO else theme.ACCENT) if active else theme.RAISED if filled else theme.SURFACE
        )
        button.label.show(tr(label))
        button.label.underline = active
        button.detail.show(summary)

    ui.bind(button, lambda s: (s.setup.active_slot == slot, bool(s.setup.slots[slot].chain), _summary(s, slot)), show)
    return button


def slot_bar(ui: Ui) -> Box:
    return row(*(_slot_button(ui, slot) for slot in (AUTO, *range(AUTO))), height=52, gap=4)
