"""Edits to the chain of a track. The microphone's are kept in the active slot."""

from collections.abc import Mapping
from typing import Annotated, Any

from attrs import evolve, field, frozen

from dp.state.codec import Longest, Name, Range, shown
from dp.state.edits import chain_of, changed, replaced, with_chain, with_new_ids, with_setup
from dp.state.effect import MOST_EFFECTS, Effect, Parameter, PluginStatus
from dp.state.event import Action, RefusedError, event
from dp.state.faders import Fader, FaderAction
from dp.state.mixer import MICROPHONE, TrackId
from dp.state.model import AppState
from dp.state.switches import Switch, SwitchAction

Index = Annotated[int, Range(0, 2**31)]


def effect_at(state: AppState, index: int, track: int = MICROPHONE) -> Effect:
    chain = chain_of(state, track)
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
    return effect.active and (status.phase == "running" if status else effect.kind in state.catalogue)


@frozen(slots=False, eq=False, repr=False)  # The same options as Event.
class ChainAction(Action):
    track: TrackId = field(default=MICROPHONE, kw_only=True)

    def effect(self, state: AppState, index: int) -> Effect:
        return effect_at(state, index, self.track)

    def parameter_fader(self, state: AppState, index: int, which: int | str) -> Fader:
        """`which` is the number or the name of one of the effect's parameters."""
        effect = self.effect(state, index)
        for number, parameter in enumerate(parameters_of(state, effect)):
            if which in (number, parameter.name):
                return Fader(parameter, parameter.nearest(effect.values.get(parameter.name, parameter.default)))
        raise RefusedError("the effect has no such parameter")

    def with_parameter(self, state: AppState, index: int, name: str, value: float) -> AppState:
        effect = self.effect(state, index)
        parameters = {parameter.name: parameter for parameter in parameters_of(state, effect)}
        if effect.plugin and not parameters:  # The plugin has not loaded yet, and will take the value later.
            parameters[name] = Parameter(name, name, 0.0, 1.0, 0.0)
        if name not in parameters:
            known = ", ".join(parameters)[:1000] or "none"
            raise RefusedError(f"effect {index} has no parameter {shown(name)} (it has: {known})")
        chosen = parameters[name]
        if not chosen.minimum <= value <= chosen.maximum:
            raise RefusedError(f"{name} must be from {chosen.minimum:g} to {chosen.maximum:g}")
        return self.edit(state, index, values={**effect.values, name: chosen.nearest(value)})

    def insert(self, state: AppState, effect: Effect, index: int | None) -> AppState:
        chain = chain_of(state, self.track)
        if len(chain) >= MOST_EFFECTS:
            raise RefusedError(f"a chain holds at most {MOST_EFFECTS} effects")
        state, added = with_new_ids(state, [effect])
        index = len(chain) if index is None else index
        return with_chain(state, self.track, chain[:index] + added + chain[index:])

    def edit(self, state: AppState, index: int, **changes: Any) -> AppState:
        edited = changed(self.effect(state, index), changes)
        return with_chain(state, self.track, replaced(chain_of(state, self.track), index, edited))


@event("plugin_bypass")
class PluginBypass(ChainAction, SwitchAction):
    """Bypass one effect. It toggles unless `bypassed` is given."""

    permission = "operate"
    parameter = "bypassed"
    index: Index = 0
    bypassed: bool | None = None

    def switch(self) -> Switch:
        return Switch(
            f"track {self.track} effect {self.index} bypassed", lambda state: self.effect(state, self.index).bypassed
        )

    def apply(self, state: AppState) -> AppState:
        return self.edit(state, self.index, bypassed=self.position_after(state))


@event("effect_active")
class EffectActive(ChainAction, SwitchAction):
    """Unload an effect to free its memory, or load it again. Its settings stay. It toggles unless told."""

    permission = "edit"
    index: Index
    enabled: bool | None = None

    def switch(self) -> Switch:
        return Switch(
            f"track {self.track} effect {self.index} active", lambda state: self.effect(state, self.index).active
        )

    def apply(self, state: AppState) -> AppState:
        return self.edit(state, self.index, active=self.position_after(state))


@event("master_bypass")
class MasterBypass(SwitchAction):
    """Bypass the microphone's whole chain. Each effect's own switch is kept. It toggles unless `bypassed` is given."""

    permission = "operate"
    parameter = "bypassed"
    bypassed: bool | None = None

    def switch(self) -> Switch:
        return Switch("chain bypassed", lambda state: state.setup.master_bypass)

    def apply(self, state: AppState) -> AppState:
        return with_setup(state, master_bypass=self.position_after(state))


@event("set_plugin_parameter")
class SetParameterPosition(ChainAction, FaderAction):
    """Set an effect's parameter by number, to a position from 0 to 1."""

    permission = "edit"
    index: Index
    parameter: Index
    value: Annotated[float, Range(0, 1)]

    def fader(self, state: AppState) -> Fader:
        return self.parameter_fader(state, self.index, self.parameter)

    def moved_to(self, state: AppState, position: float) -> Action:
        return evolve(self, value=position)

    def apply(self, state: AppState) -> AppState:
        effect = self.effect(state, self.index)
        parameters = parameters_of(state, effect)
        if self.parameter >= len(parameters):
            raise RefusedError(f"effect {self.index} has {len(parameters)} parameters, counted from 0")
        chosen = parameters[self.parameter]
        return self.edit(state, self.index, values={**effect.values, chosen.name: chosen.from_position(self.value)})

    def gesture(self) -> str:
        return f"effect {self.track} {self.index} {self.parameter}"


@event("set_parameter")
class SetParameter(ChainAction, FaderAction):
    """Set an effect's parameter by name, in its own unit. A plugin's run from 0 to 1."""

    permission = "edit"
    index: Index
    name: Name
    value: float

    def fader(self, state: AppState) -> Fader:
        return self.parameter_fader(state, self.index, self.name)

    def apply(self, state: AppState) -> AppState:
        return self.with_parameter(state, self.index, self.name, self.value)

    def gesture(self) -> str:
        return f"effect {self.track} {self.index} {self.name}"


@event("set_parameters")
class SetParameters(ChainAction):
    """Set several of an effect's parameters by name, as one edit."""

    permission = "edit"
    index: Index
    values: Annotated[Mapping[Name, float], Longest(256)]

    def apply(self, state: AppState) -> AppState:
        self.effect(state, self.index)
        for name, value in self.values.items():
            state = self.with_parameter(state, self.index, name, value)
        return state

    def gesture(self) -> str:
        return f"effect {self.track} {self.index} {' '.join(self.values)}"


@event("reset_parameters")
class ResetParameters(ChainAction):
    """Put every parameter of an effect back to its default. A plugin's go back to how it was loaded."""

    permission = "edit"
    index: Index

    def apply(self, state: AppState) -> AppState:
        return self.edit(state, self.index, values={})


@event("add_effect")
class AddEffect(ChainAction):
    """Add an effect from the catalogue, at the end unless `index` is given."""

    permission = "edit"
    kind: Name
    index: Index | None = None

    def apply(self, state: AppState) -> AppState:
        if self.kind not in state.catalogue:
            raise RefusedError(f"there is no effect {shown(self.kind)} (there are: {', '.join(state.catalogue)})")
        return self.insert(state, Effect(self.kind), self.index)


@event("remove_effect")
class RemoveEffect(ChainAction):
    """Remove an effect."""

    permission = "edit"
    index: Index

    def apply(self, state: AppState) -> AppState:
        removed = self.effect(state, self.index)
        return with_chain(
            state, self.track, tuple(effect for effect in chain_of(state, self.track) if effect is not removed)
        )


@event("move_effect")
class MoveEffect(ChainAction):
    """Move an effect to position `to`."""

    permission = "edit"
    index: Index
    to: Index

    def apply(self, state: AppState) -> AppState:
        moved = self.effect(state, self.index)
        others = [effect for effect in chain_of(state, self.track) if effect is not moved]
        return with_chain(state, self.track, (*others[: self.to], moved, *others[self.to :]))


@event("rename_effect")
class RenameEffect(ChainAction):
    """Give an effect a name of your own. An empty one restores the catalogue's."""

    permission = "edit"
    index: Index
    name: Name

    def apply(self, state: AppState) -> AppState:
        return self.edit(state, self.index, name=self.name)
