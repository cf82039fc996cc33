"""One line of the store's log: an event, who sent it, and what it did."""

from typing import NamedTuple

from dp.state.event import Event
from dp.state.model import AppState
from dp.state.reducer import Outcome


class Entry(NamedTuple):
    seq: int
    source: str
    event: Event
    outcome: Outcome
    reason: str
    before: AppState  # States share all that is unchanged, so keeping these costs little.
    after: AppState
