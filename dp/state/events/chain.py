"""Edits to the chain that is playing. They are kept in the active slot."""

from typing import Annotated, Any

from dp.state.codec import Name, Range, shown
from dp.state.edits import changed, replaced, switched, with_chain, with_new_ids, with_setup
from dp.state.effect import MOST_EFFECTS, Effect, Parameter, PluginStatus
from dp.state.event import Action, RefusedError, event
from dp.state.model import AppState

Index = Annotated[int, Range(0, 2**31)]


def effect_at(state: AppState, index: int) -> Effect:
    chain = state.setup.chain
    if not 0 <= index < len(chain):
        raise RefusedError(f"there is no effect {index}: the chain holds {len(chain)}, counted from 0")
    return chain[index]


def parameters_of(state: AppState, effect: Effect) -> tuple[Parameter, ...]:
    if effect.kind in state.catalogue:
        return state.catalogue[effect.kind].parameters
    return status.parameters if (status := status_of(state, effect)) else ()


def status_of(state: AppState, effect: Effect) -> PluginStatus | None:
    return next((status for status in state.status.plugins if status.id == effect.id), None)


def is_loaded(state: AppState, effect: Effect) -> bool:
    status = status_of(state, effect)
    return status.phase == "running" if status else effect.kind in state.catalogue


def insert(state: AppState, effect: Effect, index: int | None) -> AppState:
    chain = state.setup.chain
    if len(chain) >= MOST_EFFECTS:
        raise RefusedError(f"a chain holds at most {MOST_EFFECTS} effects")
    state, added = with_new_ids(state, [effect])
    index = len(chain) if index is None else index
    return with_chain(state, chain[:index] + added + chain[index:])


def _edit(state: AppState, index: int, **changes: Any) -> AppState:
    return with_chain(state, replaced(state.setup.chain, index, changed(effect_at(state, index), changes)))


@event("plugin_bypass")
class PluginBypass(Action):
    """Bypass one effect. It toggles unless `bypassed` is given."""

    index: Index = 0
    bypassed: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return _edit(state, self.index, bypassed=switched(effect_at(state, self.index).bypassed, self.bypassed))


@event("master_bypass")
class MasterBypass(Action):
    """Bypass the whole chain. Each effect's own switch is kept. It toggles unless `bypassed` is given."""

    bypassed: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return with_setup(state, master_bypass=switched(state.setup.master_bypass, self.bypassed))


@event("set_plugin_parameter")
class SetParameterPosition(Action):
    """Set an effect's parameter by number, to a position from 0 to 1."""

    index: Index
    parameter: Index
    value: Annotated[float, Range(0, 1)]

    def apply(self, state: AppState) -> AppState:
        effect = effect_at(state, self.index)
        parameters = parameters_of(state, effect)
        if self.parameter >= len(parameters):
            raise RefusedError(f"effect {self.index} has {len(parameters)} parameters, counted from 0")
        chosen = parameters[self.parameter]
        return _edit(state, self.index, values={**effect.values, chosen.name: chosen.from_position(self.value)})

    def gesture(self) -> str:
        return f"effect {self.index} {self.parameter}"


@event("set_parameter")
class SetParameter(Action):
    """Set an effect's parameter by name, in its own unit. A plugin's run from 0 to 1."""

    index: Index
    name: Name
    value: float

    def apply(self, state: AppState) -> AppState:
        effect = effect_at(state, self.index)
        parameters = {parameter.name: parameter for parameter in parameters_of(state, effect)}
        if effect.plugin and not parameters:  # It has not loaded yet, and will take the value when it has.
            parameters[self.name] = Parameter(self.name, self.name, 0.0, 1.0, 0.0)
        if self.name not in parameters:
            known = ", ".join(parameters)[:1000] or "none"
            raise RefusedError(f"effect {self.index} has no parameter {shown(self.name)} (it has: {known})")
        chosen = parameters[self.name]
        if not chosen.minimum <= self.value <= chosen.maximum:
            raise RefusedError(f"{self.name} must be from {chosen.minimum:g} to {chosen.maximum:g}")
        return _edit(state, self.index, values={**effect.values, self.name: chosen.nearest(self.value)})

    def gesture(self) -> str:
        return f"effect {self.index} {self.name}"


@event("add_effect")
class AddEffect(Action):
    """Add an effect from the catalogue, at the end unless `index` is given."""

    kind: Name
    index: Index | None = None

    def apply(self, state: AppState) -> AppState:
        if self.kind not in state.catalogue:
            raise RefusedError(f"there is no effect {shown(self.kind)} (there are: {', '.join(state.catalogue)})")
        return insert(state, Effect(self.kind), self.index)


@event("remove_effect")
class RemoveEffect(Action):
    """Remove an effect."""

    index: Index

    def apply(self, state: AppState) -> AppState:
        removed = effect_at(state, self.index)
        return with_chain(state, tuple(effect for effect in state.setup.chain if effect is not removed))


@event("move_effect")
class MoveEffect(Action):
    """Move an effect to position `to`."""

    index: Index
    to: Index

    def apply(self, state: AppState) -> AppState:
        moved = effect_at(state, self.index)
        others = [effect for effect in state.setup.chain if effect is not moved]
        return with_chain(state, (*others[: self.to], moved, *others[self.to :]))


@event("rename_effect")
class RenameEffect(Action):
    """Give an effect a name of your own. An empty one restores the catalogue's."""

    index: Index
    name: Name

    def apply(self, state: AppState) -> AppState:
        return _edit(state, self.index, name=self.name)
