"""Editing key sounds: profiles, and the lanes of the one that is chosen."""

from collections.abc import Mapping
from typing import Annotated, Any

from attrs import evolve

from dp.state.codec import Longest, Name, shown
from dp.state.edits import given, named, replaced, with_setup
from dp.state.effect import Catalogue
from dp.state.event import Action, RefusedError, event
from dp.state.events.chain import Index
from dp.state.mixer import GainDb, Pan
from dp.state.model import AppState
from dp.state.soundboard import (
    HOLD_PRESETS,
    MOST_LANE_EFFECTS,
    MOST_LANES,
    MOST_PROFILES,
    Bus,
    Hold,
    Key,
    Lane,
    LaneEffect,
    LaneEffectKind,
    Note,
    Profile,
    Profiles,
    Sound,
    TailMs,
    Title,
)


def lane_named(state: AppState, name: str) -> Lane:
    return named(state.setup.profiles.active.lanes, name, "lane")


def _profile_named(state: AppState, name: str) -> Profile:
    return named(state.setup.profiles.all, name, "profile")


def _fault_in(hold: Hold, profile: Profile, catalogue: Catalogue) -> str:
    parameters = {parameter.name: parameter for parameter in catalogue[hold.effect].parameters}
    asked = [("values", name, [value]) for name, value in hold.values.items()]
    for field, name, values in asked + [("sweeps", name, [s.start, s.end]) for name, s in hold.sweeps.items()]:
        if not (known := parameters.get(name)):
            return f"hold.{field} has no {shown(name)} ({hold.effect} has: {', '.join(parameters)})"
        if field == "sweeps" and known.choices:
            return f"hold.sweeps.{name} cannot be swept. Put it in hold.values"
        if not all(known.minimum <= value <= known.maximum for value in values):
            return f"hold.{field}.{name} must be from {known.minimum:g} to {known.maximum:g}"
    if hold.lane and all(lane.name != hold.lane for lane in profile.lanes):
        return f"hold.lane must name a lane of this profile, not {shown(hold.lane)}"
    return ""


def _fault_in_effects(lane: Lane, catalogue: Catalogue) -> str:
    for index, effect in enumerate(lane.effects):
        parameters = {parameter.name: parameter for parameter in catalogue[effect.kind].parameters}
        for name, value in effect.values.items():
            if not (known := parameters.get(name)):
                return f"effects[{index}].values has no {shown(name)} ({effect.kind} has: {', '.join(parameters)})"
            if not known.minimum <= value <= known.maximum:
                return f"effects[{index}].values.{name} must be from {known.minimum:g} to {known.maximum:g}"
    return ""


def _with_profile(state: AppState, profile: Profile) -> AppState:
    """Replaces the profile of the same name, and makes it the current one."""
    for number, lane in enumerate(profile.lanes, 1):
        fault = _fault_in(lane.hold, profile, state.catalogue) if lane.hold else ""
        if fault := fault or _fault_in_effects(lane, state.catalogue):
            raise RefusedError(f"lane {number} ({lane.name}): {fault}")
    profiles = {each.name: each for each in (*state.setup.profiles.all, profile)}
    if len(profiles) > MOST_PROFILES:
        raise RefusedError(f"at most {MOST_PROFILES} profiles can be kept")
    return with_setup(state, profiles=Profiles(tuple(profiles.values()), profile.name))


def _with_lanes(state: AppState, lanes: list[Lane]) -> AppState:
    if len(lanes) > MOST_LANES:
        raise RefusedError(f"a profile holds at most {MOST_LANES} lanes")
    if len({lane.name for lane in lanes}) < len(lanes):
        raise RefusedError("another lane has that name")
    return _with_profile(state, evolve(state.setup.profiles.active, lanes=tuple(lanes)))


def _following(lane: Lane, old: str, new: str) -> Lane:
    """Updates a hold effect's target after that lane is renamed."""
    return evolve(lane, hold=evolve(lane.hold, lane=new)) if lane.hold and lane.hold.lane == old else lane


def _edit(state: AppState, lane: str, **changes: Any) -> AppState:
    old = lane_named(state, lane)
    new, lanes = evolve(old, **changes), state.setup.profiles.active.lanes
    return _with_lanes(state, [_following(new if each is old else each, old.name, new.name) for each in lanes])


@event("choose_profile")
class ChooseProfile(Action):
    """Choose the key sounds' profile."""

    permission = "operate"
    name: Name

    def apply(self, state: AppState) -> AppState:
        return with_setup(state, profiles=evolve(state.setup.profiles, chosen=_profile_named(state, self.name).name))


@event("import_profile")
class ImportProfile(Action):
    """Add a profile of key sounds, in place of any with its name, and choose it."""

    permission = "edit"
    destructive = True
    profile: Profile

    def apply(self, state: AppState) -> AppState:
        return _with_profile(state, self.profile)


@event("copy_profile")
class CopyProfile(Action):
    """Make a new profile from the chosen one, and choose it."""

    permission = "edit"
    name: Title

    def apply(self, state: AppState) -> AppState:
        if any(profile.name == self.name for profile in state.setup.profiles.all):
            raise RefusedError("another profile has that name")
        return _with_profile(state, evolve(state.setup.profiles.active, name=self.name))


@event("delete_profile")
class DeleteProfile(Action):
    """Delete a profile of key sounds, unless it is the last."""

    permission = "edit"
    name: Name

    def apply(self, state: AppState) -> AppState:
        gone, profiles = _profile_named(state, self.name), state.setup.profiles
        if not (kept := tuple(profile for profile in profiles.all if profile is not gone)):
            raise RefusedError("the last profile cannot be deleted")
        return with_setup(state, profiles=Profiles(kept, kept[0].name if profiles.active is gone else profiles.chosen))


@event("add_lane")
class AddLane(Action):
    """Add a lane. Its sound is a file's full path, or dp:kick, dp:snare, dp:hat or dp:clap."""

    permission = "edit"
    name: Title
    key: Key = ""
    sound: Sound = ""

    def apply(self, state: AppState) -> AppState:
        return _with_lanes(state, [*state.setup.profiles.active.lanes, Lane(self.name, self.key, sound=self.sound)])


@event("remove_lane")
class RemoveLane(Action):
    """Remove a lane."""

    permission = "edit"
    lane: Name

    def apply(self, state: AppState) -> AppState:
        gone, lanes = lane_named(state, self.lane), state.setup.profiles.active.lanes
        return _with_lanes(state, [_following(lane, gone.name, "") for lane in lanes if lane is not gone])


@event("set_lane")
class SetLane(Action):
    """Change a lane. An empty `key` or `sound` is none, and so is `note` -1. `bus` 0 is the first output bus."""

    permission = "edit"
    lane: Name
    name: Title | None = None
    key: Key | None = None
    note: Note | None = None
    sound: Sound | None = None
    gain_db: GainDb | None = None
    pan: Pan | None = None
    bus: Bus | None = None
    stop_on_release: bool | None = None
    tail_ms: TailMs | None = None

    def apply(self, state: AppState) -> AppState:
        return _edit(state, **given(**self.params()))

    def gesture(self) -> str:
        moved = given(gain_db=self.gain_db, pan=self.pan, tail_ms=self.tail_ms)
        return f"lane {self.lane} {' '.join(moved)}" if moved else ""


@event("set_hold")
class SetHold(Action):
    """Give a lane a hold effect of your own, or a `preset`, which stays where the old one was. Neither removes it."""

    permission = "edit"
    lane: Name
    hold: Hold | None = None
    preset: Name = ""

    def apply(self, state: AppState) -> AppState:
        if not self.preset:
            return _edit(state, self.lane, hold=self.hold)
        if self.preset not in HOLD_PRESETS:
            raise RefusedError(f"there is no preset {shown(self.preset)} (there are: {', '.join(HOLD_PRESETS)})")
        hold = HOLD_PRESETS[self.preset]
        if old := lane_named(state, self.lane).hold:
            hold = evolve(hold, on=old.on, lane=old.lane, track=old.track)
        return _edit(state, self.lane, hold=hold)

    def gesture(self) -> str:
        return f"hold {self.lane}" if self.hold else ""


def lane_effect(state: AppState, lane: str, index: int) -> LaneEffect:
    if index >= len(effects := lane_named(state, lane).effects):
        raise RefusedError(f"there is no effect {index}: the lane has {len(effects)}, counted from 0")
    return effects[index]


@event("add_lane_effect")
class AddLaneEffect(Action):
    """Add an effect that is always on a lane's sound, after those that it has."""

    permission = "edit"
    lane: Name
    kind: LaneEffectKind

    def apply(self, state: AppState) -> AppState:
        if len(effects := lane_named(state, self.lane).effects) >= MOST_LANE_EFFECTS:
            raise RefusedError(f"a lane holds at most {MOST_LANE_EFFECTS} effects")
        return _edit(state, self.lane, effects=(*effects, LaneEffect(self.kind)))


@event("set_lane_effect")
class SetLaneEffect(Action):
    """Change some parameters of a lane's effect, bypass it, or move it to position `to`."""

    permission = "edit"
    lane: Name
    index: Index
    values: Annotated[Mapping[Name, float], Longest(64)] | None = None
    bypassed: bool | None = None
    to: Index | None = None

    def apply(self, state: AppState) -> AppState:
        old = lane_effect(state, self.lane, self.index)
        new = evolve(old, values={**old.values, **(self.values or {})}, **given(bypassed=self.bypassed))
        effects = list(replaced(lane_named(state, self.lane).effects, self.index, new))
        if self.to is not None:
            effects.insert(self.to, effects.pop(self.index))
        return _edit(state, self.lane, effects=tuple(effects))

    def gesture(self) -> str:
        return f"lane effect {self.lane} {self.index} {' '.join(self.values)}" if self.values else ""


@event("remove_lane_effect")
class RemoveLaneEffect(Action):
    """Remove one of a lane's effects."""

    permission = "edit"
    lane: Name
    index: Index

    def apply(self, state: AppState) -> AppState:
        lane_effect(state, self.lane, self.index)
        effects = lane_named(state, self.lane).effects
        return _edit(state, self.lane, effects=effects[: self.index] + effects[self.index + 1 :])
