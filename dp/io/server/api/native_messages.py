"""The shapes that /api/v1 sends, over HTTP and WebSocket alike."""

from typing import Any

from dp.state.codec import dump
from dp.state.condition import condition, explanation
from dp.state.model import AppState
from dp.state.store import Entry, Store
from dp.state.switches import SwitchAction
from dp.state.view import patch, view

STATUS = {"applied": 200, "refused": 409, "blocked": 423}  # By an action's outcome.


def snapshot_message(store: Store) -> dict[str, Any]:
    return {
        "type": "snapshot",
        "run": store.state.status.run,
        "seq": store.seq,
        "state": view(store.state),
        "telemetry": dump(store.telemetry),
    }


def event_message(entry: Entry) -> dict[str, Any]:
    return {
        "type": "event",
        "seq": entry.seq,
        "at": entry.event.at,
        "source": entry.source,
        "name": entry.event.type,
        "params": entry.event.params(),
        "outcome": entry.outcome,
        "changes": patch(entry.before, entry.after),
    }


def condition_message(state: AppState) -> dict[str, Any]:
    return {"type": "condition", "word": condition(state), "detail": explanation(state)}


def result_message(entry: Entry) -> dict[str, Any]:
    action = entry.event
    result: dict[str, Any] = {"ok": entry.outcome == "applied", "seq": entry.seq, "outcome": entry.outcome}
    if result["ok"] and isinstance(action, SwitchAction) and action.position() is None:
        result["toggled"] = {"switch": action.switch().name, "on": action.switch().is_on(entry.after)}
    return {**result, "error": entry.reason} if entry.reason else result
