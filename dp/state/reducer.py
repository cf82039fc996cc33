"""The reducer: computes the next state from a state and an event."""

from typing import Literal

from dp.language import N_
from dp.state.event import Action, Event, RefusedError
from dp.state.events.history import remember
from dp.state.model import AppState

Outcome = Literal["applied", "blocked", "refused"]


def attempt(state: AppState, event: Event) -> tuple[AppState, Outcome, str]:
    """Returns the next state, the outcome and its reason. A blocked or refused event leaves the state as it was."""
    if state.panic is not None and isinstance(event, Action) and event.blocked_by_panic:
        return state, "blocked", N_("blocked by panic mute")
    try:
        after = event.apply(state)
    except RefusedError as refusal:
        return state, "refused", str(refusal)
    if after.setup is not state.setup and event.undoable:
        after = remember(state, after, event)
    return after, "applied", ""


def reduce(state: AppState, event: Event) -> AppState:
    return attempt(state, event)[0]
