"""What the tray shows, on any platform."""

from collections.abc import Mapping
from typing import Literal, Protocol

from attrs import Factory, evolve, frozen

from dp.language import N_, tr, trn
from dp.state.condition import Condition, condition
from dp.state.event import ACTIONS
from dp.state.model import NO_SLOT, SLOT_LABELS, AppState, Setup

LONGEST_NAME = 32  # Windows refuses a tooltip of more than 127 UTF-16 units.
CONDITIONS = {word: word for word in (N_("on air"), N_("muted"), N_("panic"), N_("lost"), N_("silent"), N_("idle"))}


@frozen
class Item:
    label: str = ""
    kind: Literal["plain", "checkmark", "radio", "separator"] = "plain"
    checked: bool = False
    enabled: bool = True
    action: str = ""
    params: Mapping[str, object] = Factory(dict)
    shows_window: bool = False


SHOW, SEPARATOR = Item("Show", shows_window=True), Item(kind="separator")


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
        evolve(SHOW, label=tr("Show")),
        SEPARATOR,
        item(tr("Mute microphone"), "checkmark", state.input_muted, "input_mute_toggle"),
        item(tr("Panic"), "checkmark", panic, "panic_mute"),
        SEPARATOR,
        *(
            item(_slot_title(setup, slot), "radio", slot == setup.active_slot, "switch_preset_slot", slot=slot)
            for slot in range(len(SLOT_LABELS))
        ),
        SEPARATOR,
        item(tr("Start with the system"), "checkmark", starts, "set_preferences", start_with_system=not starts),
        item(tr("Quit"), "plain", False, "quit"),
    )


def face_of(state: AppState) -> Face:
    setup, now = state.setup, condition(state)
    slot = (
        tr("No slot") if setup.active_slot == NO_SLOT else tr("Slot {slot}", slot=_slot_title(setup, setup.active_slot))
    )
    effects, volume = trn("{count} effect", "{count} effects", len(setup.chain)), f"{setup.output_volume:.0%}"
    detail = tr("{slot}, {effects}, volume {volume}", slot=slot, effects=effects, volume=volume)
    return Face(now, f"dp: {tr(CONDITIONS[now])}", detail, _menu(state))
