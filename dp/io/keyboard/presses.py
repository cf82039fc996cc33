"""Turns hotkeys going down and up into actions. Whatever is in doubt ends muted."""

import contextlib

from attrs import define

from dp.state import bindings
from dp.state.codec import InvalidError
from dp.state.event import Action, RefusedError, parse_action
from dp.state.events.hotkeys import HoldEndedInPanic
from dp.state.hotkeys import Hotkey
from dp.state.model import AppState
from dp.state.store import Entry, Store

SOURCE = "hotkey"
# A binding from a file may name an action or an effect that is not there.
UNUSABLE = (InvalidError, RefusedError, LookupError, TypeError, AttributeError)
PATH_SWITCHES = {"monitor_toggle": "monitor", "ipc_toggle": "receiver"}


@define
class Hold:
    press: Action
    release: Action | None
    keys: set[str]  # Several keys may hold the same thing. The last to come up releases it.


def _switch_of(action: Action) -> str:
    """The same for any two actions that work one switch."""
    return (
        str(action.params()["target"]) if action.type == "toggle_mute" else PATH_SWITCHES.get(action.type, action.type)
    )


def _plan(state: AppState, hotkey: Hotkey) -> tuple[Action, Action | None]:
    params = {name: value for name, value in hotkey.params.items() if value is not None}
    press, release = bindings.hold(state, hotkey.action, params)
    if hotkey.action not in bindings.SWITCHES or not bindings.makes_audible(press):
        return press, release
    if hotkey.action == "panic_mute":
        raise RefusedError("a held key cannot lift panic")
    # Push-to-talk closes on release, even if it found the way open.
    name = bindings.SWITCHES[hotkey.action][0]
    return press, parse_action(hotkey.action, {**params, name: not press.params()[name]})


def _release(store: Store, action: Action) -> None:
    if store.dispatch(action, SOURCE).outcome == "blocked" and not bindings.makes_audible(action):
        store.dispatch(HoldEndedInPanic(action.type, action.params()), SOURCE)


def close_push_to_talk(store: Store) -> None:
    """The last run may have ended with the key down, and saved an open microphone."""
    for hotkey in store.state.setup.controls.hotkeys:
        with contextlib.suppress(*UNUSABLE):
            if hotkey.hold:
                press, release = _plan(store.state, hotkey)
                stands_open = store.state.panic or bindings.is_lit(store.state, press.type, press.params())
                if release and bindings.makes_audible(press) and stands_open:
                    _release(store, release)


class Presses:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._holds: list[Hold] = []

    def handle(self, keys: str, down: bool) -> None:
        if not down:
            self._let_go(keys)
        elif hotkey := next((h for h in self._store.state.setup.controls.hotkeys if h.keys == keys), None):
            try:
                press, release = (
                    _plan(self._store.state, hotkey)
                    if hotkey.hold
                    else (parse_action(hotkey.action, hotkey.params), None)
                )
            except UNUSABLE:
                return
            if release and (same := next((hold for hold in self._holds if hold.press == press), None)):
                same.keys.add(keys)
            elif self._store.dispatch(press, SOURCE).outcome == "applied" and release:
                self._holds.append(Hold(press, release, {keys}))

    def _let_go(self, keys: str) -> None:
        for hold in [hold for hold in self._holds if keys in hold.keys]:
            hold.keys.remove(keys)
            if not hold.keys:
                self._holds.remove(hold)
                if hold.release:
                    _release(self._store, hold.release)

    def observe(self, entry: Entry) -> None:
        """Once something else has worked a switch, even to where it stood, a release may no longer open it."""
        if not isinstance(action := entry.event, Action) or entry.outcome != "applied":
            return
        for hold in self._holds:
            opens = hold.release and bindings.makes_audible(hold.release)
            if opens and (action.destructive or _switch_of(action) == _switch_of(hold.press)):
                hold.release = None

    def abandon(self) -> None:
        """No release will be heard. What was held is let go, unless that would unmute."""
        holds, self._holds = self._holds, []
        for hold in reversed(holds):
            if hold.release and not bindings.makes_audible(hold.release):
                _release(self._store, hold.release)
