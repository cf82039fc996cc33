"""Slots A to E and Auto, numbered 0 to 5."""

from dp.state.edits import with_new_ids, with_setup, with_slot
from dp.state.effect import Effect
from dp.state.event import Action, event
from dp.state.model import AUTO, AUTO_KINDS, AppState, Slot, SlotIndex


def _with_default_auto(state: AppState) -> AppState:
    state, chain = with_new_ids(state, map(Effect, AUTO_KINDS))
    return with_slot(state, AUTO, Slot(chain=chain))


def _select(state: AppState, slot: int) -> AppState:
    if slot == AUTO and not state.setup.slots[AUTO].chain:
        state = _with_default_auto(state)
    return with_setup(state, active_slot=slot)


@event("switch_preset_slot")
class SwitchSlot(Action):
    """Play a slot: 0 to 4 for A to E, 5 for Auto."""

    slot: SlotIndex = 0

    def apply(self, state: AppState) -> AppState:
        return _select(state, self.slot)


@event("load_preset")
class LoadPreset(Action):
    """The same as switch_preset_slot, under DirectPipe's other name for it."""

    index: SlotIndex = 0

    def apply(self, state: AppState) -> AppState:
        return _select(state, self.index)


@event("next_preset")
class NextSlot(Action):
    """Step forward through A to E."""

    def apply(self, state: AppState) -> AppState:
        active = state.setup.active_slot
        return _select(state, active + 1 if active < AUTO - 1 else 0)


@event("previous_preset")
class PreviousSlot(Action):
    """Step back through A to E."""

    def apply(self, state: AppState) -> AppState:
        active = state.setup.active_slot
        return _select(state, active - 1 if active > 0 else AUTO - 1)


@event("auto_processors_add")
class SelectAuto(Action):
    """Play the Auto slot: Filter, Noise Removal and Auto Gain, unless it has been edited."""

    blocked_by_panic = False

    def apply(self, state: AppState) -> AppState:
        return _select(state, AUTO)
