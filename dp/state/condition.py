"""The one word for whether the voice is getting out."""

from typing import Literal

from dp.state.devices import NONE
from dp.state.model import AppState
from dp.state.snapshot import devices_in_use, snapshot

Condition = Literal["panic", "muted", "lost", "idle", "on air"]


def listeners(state: AppState) -> list[str]:
    """The ways out that others could hear now."""
    now = snapshot(state)
    real = {*now.outlets, *["output"] * (devices_in_use(state).output != NONE)}
    return [path for path in ("output", "virtual", "receiver", "recorder") if path in real and now.sends.get(path)]


def condition(state: AppState) -> Condition:
    if state.panic is not None:
        return "panic"
    if state.status.stream_problem:
        return "lost"
    if state.input_muted:
        return "muted"
    if listeners(state):
        return "on air"
    return "idle" if state.paths.output else "muted"
