"""Plays a replay log back: as states or as a timeline."""

from collections.abc import Iterator
from itertools import islice

from dp.io.formats.jsontext import compact
from dp.io.formats.replay_format import Logged, ReplayLog
from dp.state.codec import dump
from dp.state.model import AppState
from dp.state.reducer import attempt
from dp.state.store import Entry
from dp.state.view import changes

LONGEST_VALUE = 70


def _up_to(log: ReplayLog, until: int | None) -> Iterator[Logged]:
    return islice(log, None if until is None else max(0, until - log.seq))


def replay(log: ReplayLog, until: int | None = None) -> Iterator[Entry]:
    state = log.state
    for seq, source, event, refused in _up_to(log, until):
        before = state
        if refused:
            yield Entry(seq, source, event, "refused", refused, state, state)
        else:
            state, outcome, reason = attempt(state, event)
            yield Entry(seq, source, event, outcome, reason, before, state)


def state_after(log: ReplayLog, until: int | None = None) -> AppState:
    state = log.state
    for _, _, event, refused in _up_to(log, until):
        state = state if refused else attempt(state, event)[0]
    return state


def _brief(value: object) -> str:
    text = compact(dump(value)).decode()
    return text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 3] + "..."


def describe(entry: Entry, start: float) -> Iterator[str]:
    """One line for the event, and one for each thing that it changed."""
    params = "".join(f" {k}={_brief(v)}" for k, v in entry.event.params().items() if v is not None)
    yield f"{entry.seq:6} {entry.event.at - start:9.3f} s  {entry.source}: {entry.event.type}{params}"
    indent = " " * 22
    if entry.reason:
        yield f"{indent}{entry.outcome}: {entry.reason}"
    for path, old, new in changes(entry.before, entry.after):
        if path[0] not in ("history", "next_id") and path[:2] != ("status", "notices"):
            yield f"{indent}{'.'.join(map(str, path))}: {_brief(old)} -> {_brief(new)}"
    for notice in entry.after.status.notices:
        if notice.id >= entry.before.next_id:
            yield f"{indent}{notice.level}: {notice.text}"
