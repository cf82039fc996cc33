"""Keys and MIDI buttons that act for as long as they are down. Whatever is in doubt ends muted."""

import contextlib
from collections.abc import Callable, Hashable
from typing import Any

from attrs import define

from dp.state import bindings
from dp.state.bindings import UNUSABLE, Params
from dp.state.event import Action, RefusedError, parse_action
from dp.state.events.hotkeys import HoldEndedInPanic
from dp.state.model import AppState
from dp.state.store import Entry, Store

PATH_SWITCHES = {"monitor_toggle": "monitor", "ipc_toggle": "receiver"}


@define
class _Hold:
    press: Action
    release: Action | None
    controls: set[Hashable]  # Several may hold the same thing. The last to come up releases it.


def _switch_of(action: Action) -> str:
    """The same for any two actions that work one switch."""
    if action.type == "toggle_mute":
        return str(action.params()["target"])
    return PATH_SWITCHES.get(action.type, action.type)


def _plan(state: AppState, action: str, params: Params) -> tuple[Action, Action | None]:
    params = {name: value for name, value in params.items() if value is not None}
    press, release = bindings.hold(state, action, params)
    if action == "press_lane":  # It comes up even if its key had it down, and that is no mute to be careful with.
        return press, parse_action(action, {**params, "down": False})
    if action not in bindings.SWITCHES or not bindings.makes_audible(press):
        return press, release
    if action == "panic_mute":
        raise RefusedError("a held control cannot lift panic")
    # Push-to-talk closes on release, even if it found the way open.
    name = bindings.SWITCHES[action][0]
    return press, parse_action(action, {**params, name: not press.params()[name]})


def _release(store: Store, action: Action, source: str) -> Entry:
    entry = store.dispatch(action, source)
    if entry.outcome == "blocked" and not bindings.makes_audible(action):
        store.dispatch(HoldEndedInPanic(action.type, action.params()), source)
    return entry


def close_push_to_talk(store: Store) -> None:
    """The last run may have ended with a control down, and saved an open microphone."""
    controls = store.state.setup.controls
    held = [(key.action, key.params) for key in controls.hotkeys if key.hold]
    for action, params in held + [(b.action, b.params) for b in controls.midi if b.mode == "momentary"]:
        with contextlib.suppress(*UNUSABLE):
            press, release = _plan(store.state, action, params)
            stands_open = store.state.panic or bindings.is_lit(store.state, press.type, press.params())
            if release and bindings.makes_audible(press) and stands_open:
                _release(store, release, "push-to-talk")


class Holds:
    """`observe` must be listening to the store."""

    def __init__(self, store: Store, source: str) -> None:
        self._store, self._source = store, source
        self._holds: list[_Hold] = []

    def press(self, control: Hashable, action: str, params: Params) -> list[Entry]:
        press, release = _plan(self._store.state, action, params)
        if release and (same := next((hold for hold in self._holds if hold.press == press), None)):
            same.controls.add(control)
            # A drum pad may send no release at all.
            return [self._store.dispatch(press, self._source)] if action == "press_lane" else []
        entry = self._store.dispatch(press, self._source)
        if entry.outcome == "applied" and release:
            self._holds.append(_Hold(press, release, {control}))
        return [entry]

    def let_go(self, control: Hashable) -> list[Entry]:
        return self._end(lambda held: held == control, may_open=True)

    def abandon(self, which: Callable[[Any], bool] = lambda _: True) -> None:
        """No release will be heard from these controls. What they held is let go, unless that would unmute."""
        self._end(which, may_open=False)

    def observe(self, entry: Entry) -> None:
        """Once something else has worked a switch, even to where it stood, a release may no longer open it."""
        if not self._holds or not isinstance(action := entry.event, Action) or entry.outcome != "applied":
            return
        for hold in self._holds:
            opens = hold.release and bindings.makes_audible(hold.release)
            if opens and (action.destructive or _switch_of(action) == _switch_of(hold.press)):
                hold.release = None

    def _end(self, which: Callable[[Any], bool], may_open: bool) -> list[Entry]:
        for hold in self._holds:
            hold.controls = {control for control in hold.controls if not which(control)}
        releases = [hold.release for hold in reversed(self._holds) if hold.release and not hold.controls]
        self._holds = [hold for hold in self._holds if hold.controls]
        return [_release(self._store, a, self._source) for a in releases if may_open or not bindings.makes_audible(a)]
