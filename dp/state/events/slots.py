"""Slots A to E and Auto, numbered 0 to 5."""

from dp.state.codec import Name, shown
from dp.state.edits import with_new_ids, with_setup, with_slot
from dp.state.effect import Effect
from dp.state.event import Action, RefusedError, event
from dp.state.model import AUTO, AUTO_KINDS, NO_SLOT, AppState, Slot, SlotIndex


def _with_default_auto(state: AppState) -> AppState:
    state, chain = with_new_ids(state, map(Effect, AUTO_KINDS))
    return with_slot(state, AUTO, Slot(chain=chain))


def _select(state: AppState, slot: int) -> AppState:
    if slot == AUTO and not state.setup.slots[AUTO].chain:
        state = _with_default_auto(state)
    return with_setup(state, active_slot=slot)


class SlotAction(Action):
    """Plays one slot. It can be held, and can light an LED."""

    def chosen_slot(self) -> int:
        raise NotImplementedError

    def apply(self, state: AppState) -> AppState:
        return _select(state, self.chosen_slot())


@event("switch_preset_slot")
class SwitchSlot(SlotAction):
    """Play a slot: 0 to 4 for A to E, 5 for Auto."""

    permission = "operate"
    slot: SlotIndex = 0

    def chosen_slot(self) -> int:
        return self.slot


@event("load_preset")
class LoadPreset(SlotAction):
    """The same as switch_preset_slot, under DirectPipe's other name for it."""

    permission = "operate"
    index: SlotIndex = 0

    def chosen_slot(self) -> int:
        return self.index


@event("next_preset")
class NextSlot(Action):
    """Step forward through A to E."""

    permission = "operate"

    def apply(self, state: AppState) -> AppState:
        active = state.setup.active_slot
        return _select(state, active + 1 if active < AUTO - 1 else 0)


@event("previous_preset")
class PreviousSlot(Action):
    """Step back through A to E."""

    permission = "operate"

    def apply(self, state: AppState) -> AppState:
        active = state.setup.active_slot
        return _select(state, active - 1 if active > 0 else AUTO - 1)


@event("auto_processors_add")
class SelectAuto(SlotAction):
    """Play the Auto slot: Filter, Noise Removal and Auto Gain, unless it has been edited."""

    permission = "operate"
    blocked_by_panic = False

    def chosen_slot(self) -> int:
        return AUTO


@event("reset_auto")
class ResetAuto(Action):
    """Put the Auto slot back to its defaults."""

    permission = "edit"

    def apply(self, state: AppState) -> AppState:
        return _with_default_auto(state)


@event("rename_slot")
class RenameSlot(Action):
    """Name one of A to E."""

    permission = "edit"
    slot: SlotIndex
    name: Name

    def apply(self, state: AppState) -> AppState:
        if self.slot == AUTO:
            raise RefusedError("the Auto slot cannot be renamed")
        return with_slot(state, self.slot, Slot(self.name, state.setup.slots[self.slot].chain))


def _fill(state: AppState, index: int, slot: Slot) -> AppState:
    state, chain = with_new_ids(state, slot.chain)
    return with_slot(state, index, Slot("" if index == AUTO else slot.name, chain))


@event("copy_slot")
class CopySlot(Action):
    """Copy a slot over slot `to`. With no `slot`, copy the chain that is playing."""

    permission = "edit"
    to: SlotIndex
    slot: SlotIndex | None = None

    def apply(self, state: AppState) -> AppState:
        setup = state.setup
        index = setup.active_slot if self.slot is None else self.slot
        source = Slot(chain=setup.loose_chain) if index == NO_SLOT else setup.slots[index]
        return state if index == self.to else _fill(state, self.to, source)


@event("delete_slot")
class DeleteSlot(Action):
    """Empty a slot. If it is playing, its chain plays on with no slot active."""

    permission = "edit"
    slot: SlotIndex

    def apply(self, state: AppState) -> AppState:
        if self.slot == state.setup.active_slot:
            state = with_setup(state, active_slot=NO_SLOT, loose_chain=state.setup.chain)
        return with_slot(state, self.slot, Slot())


@event("import_slot")
class ImportSlot(Action):
    """Replace a slot with a preset."""

    permission = "edit"
    destructive = True
    slot: SlotIndex
    preset: Slot

    def apply(self, state: AppState) -> AppState:
        return _fill(state, self.slot, self.preset)


@event("load_starter")
class LoadStarter(Action):
    """Put a starting preset in a slot and play it: podcast, stream, call or radio."""

    permission = "edit"
    name: Name
    slot: SlotIndex | None = None

    def apply(self, state: AppState) -> AppState:
        if self.name not in state.starters:
            raise RefusedError(f"there is no starter {shown(self.name)} (there are: {', '.join(state.starters)})")
        slot = self.slot
        if slot is None:
            if Slot() not in state.setup.slots[:AUTO]:
                raise RefusedError("slots A to E are all in use. Name the one to replace")
            slot = state.setup.slots.index(Slot())
        return _select(_fill(state, slot, state.starters[self.name]), slot)


@event("clear_presets")
class ClearPresets(Action):
    """Empty every slot and the chain that is playing."""

    permission = "edit"
    destructive = True

    def apply(self, state: AppState) -> AppState:
        return with_setup(state, slots=(Slot(),) * (AUTO + 1), active_slot=NO_SLOT, loose_chain=())
