"""What the tray shows, on any platform."""

from collections.abc import Mapping
from typing import Literal, Protocol

from attrs import Factory, frozen

from dp.state.condition import Condition, condition
from dp.state.event import ACTIONS
from dp.state.model import NO_SLOT, SLOT_LABELS, AppState, Setup

LONGEST_NAME = 32  # Windows refuses a tooltip of more than 127 UTF-16 units.


@frozen
class Item:
    label: str = ""
    kind: Literal["plain", "checkmark", "radio", "separator"] = "plain"
    checked: bool = False
    enabled: bool = True
    action: str = ""
    params: Mapping[str, object] = Factory(dict)


SHOW, SEPARATOR = Item("Show"), Item(kind="separator")


@frozen
class Face:
    condition: Condition = "idle"
    title: str = "dp"
    detail: str = ""
    menu: tuple[Item, ...] = (SHOW,)


class Icon(Protocol):
    """A platform's tray icon. It starts with the default Face."""

    def display(self, face: Face) -> None: ...

    def close(self) -> None: ...


def _slot_title(setup: Setup, slot: int) -> str:
    name = setup.slots[slot].name
    if len(name) > LONGEST_NAME:
        name = name[: LONGEST_NAME - 1] + "…"
    return f"{SLOT_LABELS[slot]}: {name}" if name else SLOT_LABELS[slot]


def _menu(state: AppState) -> tuple[Item, ...]:
    setup, panic, starts = state.setup, state.panic is not None, state.preferences.start_with_system

    def item(
        label: str, kind: Literal["plain", "checkmark", "radio"], checked: bool, action: str, **params: object
    ) -> Item:
        return Item(label, kind, checked, not (panic and ACTIONS[action].blocked_by_panic), action, params)

    return (
        SHOW,
        SEPARATOR,
        item("Mute microphone", "checkmark", state.input_muted, "input_mute_toggle"),
        item("Panic", "checkmark", panic, "panic_mute"),
        SEPARATOR,
        *(
            item(_slot_title(setup, slot), "radio", slot == setup.active_slot, "switch_preset_slot", slot=slot)
            for slot in range(len(SLOT_LABELS))
        ),
        SEPARATOR,
        item("Start with the system", "checkmark", starts, "set_preferences", start_with_system=not starts),
        item("Quit", "plain", False, "quit"),
    )


def face_of(state: AppState) -> Face:
    setup, now = state.setup, condition(state)
    slot = "No slot" if setup.active_slot == NO_SLOT else f"Slot {_slot_title(setup, setup.active_slot)}"
    effects = f"{len(setup.chain)} effect{'s' * (len(setup.chain) != 1)}"
    return Face(now, f"dp: {now}", f"{slot}, {effects}, volume {setup.output_volume:.0%}", _menu(state))
