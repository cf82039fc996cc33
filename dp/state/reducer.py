"""The one way from a state and an event to the next state."""

from typing import Literal, NamedTuple

import dp.state.events  # noqa: F401  (fills the registry)
from dp.state.event import Action, Event, RefusedError
from dp.state.model import AppState

Outcome = Literal["applied", "blocked", "refused"]


class Result(NamedTuple):
    state: AppState
    outcome: Outcome = "applied"
    reason: str = ""


def attempt(state: AppState, event: Event) -> Result:
    """Pure. An event that is blocked or refused leaves the state as it was."""
    if state.panic is not None and isinstance(event, Action) and event.blocked_by_panic:
        return Result(state, "blocked", "blocked by panic mute")
    try:
        return Result(event.apply(state))
    except RefusedError as refusal:
        return Result(state, "refused", str(refusal))


def reduce(state: AppState, event: Event) -> AppState:
    return attempt(state, event).state
