"""Caches a value derived from the state, since many views derive the same one."""

import functools
from collections.abc import Callable
from typing import TypeVar

from dp.state.model import AppState

T = TypeVar("T")


def once_per_state(derive: Callable[[AppState], T]) -> Callable[[AppState], T]:
    """Caches `derive` for the latest state. States are compared by identity, since hashing one is slow."""
    latest: tuple[AppState, T] | None = None

    @functools.wraps(derive)
    def derived(state: AppState) -> T:
        nonlocal latest
        known = latest  # Read once, since another thread may replace it.
        if known is None or known[0] is not state:
            latest = known = state, derive(state)
        return known[1]

    return derived
