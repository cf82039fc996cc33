"""The slot buttons, and their menu."""

import functools
from collections.abc import Iterator

from dp.io.formats.directpipe.preset import PRESET_ENDINGS
from dp.state.model import AUTO, SLOT_LABELS, AppState
from dp.ui_kivy import theme
from dp.ui_kivy.pages import files
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, row
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.forms import Option, ask, confirm, menu


def _summary(state: AppState, slot: int) -> str:
    count = len(state.setup.slots[slot].chain)
    return state.setup.slots[slot].name or (f"{count} fx" if count else "empty")


def _slot_menu(ui: Ui, slot: int) -> Page:
    label = SLOT_LABELS[slot]

    def targets(state: AppState) -> Iterator[Option]:
        for to, name in enumerate(SLOT_LABELS):
            if to != slot:
                yield Option(name, functools.partial(ui.act, "copy_slot", slot=slot, to=to), _summary(state, to))

    def starters(state: AppState) -> Iterator[Option]:
        for name, starter in state.starters.items():
            effects = ", ".join(effect.label(state.catalogue) for effect in starter.chain)
            yield Option(starter.name, functools.partial(ui.act, "load_starter", name=name, slot=slot), effects)

    def options(state: AppState) -> Iterator[Option]:
        if slot == AUTO:
            yield Option("Reset to defaults", lambda: ui.act("reset_auto"))
        else:
            rename = ask(
                f"Name slot {label}",
                state.setup.slots[slot].name,
                lambda name: ui.act("rename_slot", slot=slot, name=name),
            )
            yield Option("Rename", lambda: ui.open(rename))
        yield Option("Load a starting preset", lambda: ui.open(menu("Starting presets", starters)))
        yield Option("Copy to another slot", lambda: ui.open(menu(f"Copy {label} over", targets)))
        yield Option("Import", lambda: ui.open(files.importer(ui, PRESET_ENDINGS, slot)))
        yield Option("Export", lambda: ui.open(files.exporter(ui, f"slot/{slot}", f"slot_{label}.dpchain")))
        delete = confirm(
            f"Delete slot {label}?", "Undo brings it back.", "Delete", lambda: ui.act("delete_slot", slot=slot)
        )
        yield Option("Delete", lambda: ui.open(delete))

    return menu(f"Slot {label}", options)


def _slot_button(ui: Ui, slot: int) -> Pad:
    label = SLOT_LABELS[slot]
    button = action_button(
        ui,
        label,
        "switch_preset_slot",
        {"slot": slot},
        detail="",
        name=f"Slot {label}",
        hold=lambda: ui.open(_slot_menu(ui, slot)),
    )

    def show(look: tuple[bool, bool, str]) -> None:
        active, filled, summary = look
        button.tint(
            (theme.GREEN if slot == AUTO else theme.ACCENT) if active else theme.RAISED if filled else theme.SURFACE
        )
        button.label.show(f"• {label}" if active else label)
        button.detail.show(summary)

    ui.bind(button, lambda s: (s.setup.active_slot == slot, bool(s.setup.slots[slot].chain), _summary(s, slot)), show)
    return button


def slot_bar(ui: Ui) -> Box:
    return row(*(_slot_button(ui, slot) for slot in (AUTO, *range(AUTO))), height=52, gap=6)
