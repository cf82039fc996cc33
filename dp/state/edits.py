"""Small steps that many reducer cases share."""

from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeVar

from attrs import evolve

from dp.state.codec import shown
from dp.state.effect import Effect
from dp.state.event import RefusedError
from dp.state.mixer import MICROPHONE, Mixer, Scene, Track, fault_in
from dp.state.model import NO_SLOT, AppState, Notice, Setup, Slot
from dp.state.soundboard import Lane, Profile

T = TypeVar("T")
N = TypeVar("N", Lane, Profile, Scene)
S = TypeVar("S", AppState, Setup, Effect, Mixer, Track)
MOST_NOTICES = 50


def switched(current: bool, wanted: bool | None) -> bool:
    """Returns `wanted`, or the opposite of `current` if that is None."""
    return not current if wanted is None else wanted


def replaced(items: tuple[T, ...], index: int, item: T) -> tuple[T, ...]:
    return (*items[:index], item, *items[index + 1 :])


def named(items: Iterable[N], name: str, noun: str) -> N:
    by_name = {item.name: item for item in items}
    if name not in by_name:
        raise RefusedError(f"there is no {noun} {shown(name)} (there are: {', '.join(by_name)[:1000] or 'none'})")
    return by_name[name]


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def changed(original: S, changes: dict[str, Any]) -> S:
    """A faster attrs.evolve (a fifth of the cost), for the classes that every fader move copies."""
    copy = object.__new__(type(original))
    copy.__dict__.update(original.__dict__, **changes)
    return copy


def with_setup(state: AppState, **changes: Any) -> AppState:
    return changed(state, {"setup": changed(state.setup, changes)})


def with_status(state: AppState, **changes: Any) -> AppState:
    return evolve(state, status=evolve(state.status, **changes))


def with_preferences(state: AppState, **changes: Any) -> AppState:
    return evolve(state, preferences=evolve(state.preferences, **changes))


def with_slot(state: AppState, index: int, slot: Slot) -> AppState:
    return with_setup(state, slots=replaced(state.setup.slots, index, slot))


def with_mixer(state: AppState, **changes: Any) -> AppState:
    return with_setup(state, mixer=changed(state.setup.mixer, changes))


def track_of(state: AppState, id: int) -> Track:
    for track in state.setup.mixer.tracks:
        if track.id == id:
            return track
    raise RefusedError(f"there is no track {id}")


def with_track(state: AppState, id: int, **changes: Any) -> AppState:
    new = changed(track_of(state, id), changes)
    return with_mixer(state, tracks=tuple(new if track.id == id else track for track in state.setup.mixer.tracks))


def with_tracks(state: AppState, tracks: tuple[Track, ...]) -> AppState:
    """Replaces the tracks after checking their routing. Raises RefusedError for a cycle or a missing track."""
    if fault := fault_in(tracks):
        raise RefusedError(fault)
    return with_mixer(state, tracks=tracks)


def chain_of(state: AppState, track: int) -> tuple[Effect, ...]:
    return state.setup.chain if track == MICROPHONE else track_of(state, track).chain


def with_chain(state: AppState, track: int, chain: tuple[Effect, ...]) -> AppState:
    if track != MICROPHONE:
        return with_track(state, track, chain=chain)
    active = state.setup.active_slot
    if active == NO_SLOT:
        return with_setup(state, loose_chain=chain)
    return with_slot(state, active, Slot(state.setup.slots[active].name, chain))


def all_effects(setup: Setup) -> list[Effect]:
    holders: tuple[Slot | Track, ...] = (*setup.slots, Slot(chain=setup.loose_chain), *setup.mixer.tracks)
    return [effect for holder in holders for effect in holder.chain]


def with_effect(state: AppState, id: int, edit: Callable[[Effect], Effect]) -> AppState:
    """Edits an effect in whichever slot or track it is."""

    def edited(chain: tuple[Effect, ...]) -> tuple[Effect, ...]:
        return tuple(edit(e) if e.id == id else e for e in chain) if any(e.id == id for e in chain) else chain

    for track in state.setup.mixer.tracks:
        if (chain := edited(track.chain)) is not track.chain:
            return with_track(state, track.id, chain=chain)
    slots = tuple(Slot(slot.name, edited(slot.chain)) for slot in state.setup.slots)
    return with_setup(state, slots=slots, loose_chain=edited(state.setup.loose_chain))


def with_new_ids(state: AppState, effects: Iterable[Effect]) -> tuple[AppState, tuple[Effect, ...]]:
    chain = tuple(evolve(effect, id=number) for number, effect in enumerate(effects, state.next_id))
    return evolve(state, next_id=state.next_id + len(chain)), chain


def with_notice(state: AppState, at: float, level: Literal["info", "warning", "error"], text: str) -> AppState:
    notice = Notice(state.next_id, at, level, text.encode(errors="replace").decode())
    state = evolve(state, next_id=state.next_id + 1)
    return with_status(state, notices=(*state.status.notices, notice)[-MOST_NOTICES:])
