"""Undo and redo. They swap whole Setups, which hold no mute, no device and no recording."""

from attrs import evolve

from dp.state.edits import changed
from dp.state.event import Action, Event, RefusedError, event
from dp.state.model import AppState, History
from dp.state.switches import keep_outputs_muted

MOST_STEPS = 100
GESTURE_PAUSE_S = 1.0


def remember(before: AppState, after: AppState, edit: Event) -> AppState:
    past, _, last_gesture, last_at = before.history
    gesture = edit.gesture()
    if not (gesture and gesture == last_gesture and edit.at - last_at <= GESTURE_PAUSE_S):
        if after.setup == before.setup:
            return after
        past = (*past[1 - MOST_STEPS :], before.setup)
    return changed(after, {"history": History(past, (), gesture, edit.at)})


@event("undo")
class Undo(Action):
    """Take back the last edit. It never unmutes, releases panic or starts a recording."""

    permission = "edit"
    undoable = False

    def apply(self, state: AppState) -> AppState:
        past, future = state.history[:2]
        if not past:
            raise RefusedError("there is nothing to undo")
        return keep_outputs_muted(
            state, evolve(state, setup=past[-1], history=History(past[:-1], (*future, state.setup)))
        )


@event("redo")
class Redo(Action):
    """Make the edit that was last undone again."""

    permission = "edit"
    undoable = False

    def apply(self, state: AppState) -> AppState:
        past, future = state.history[:2]
        if not future:
            raise RefusedError("there is nothing to redo")
        after = evolve(state, setup=future[-1], history=History((*past, state.setup), future[:-1]))
        return keep_outputs_muted(state, after)
