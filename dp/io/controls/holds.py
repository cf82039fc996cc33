"""Keys and MIDI buttons that act for as long as they are down. A release lifts only the mute that its press made."""

import contextlib
from collections.abc import Callable, Hashable
from typing import Any

from attrs import define

from dp.state import bindings
from dp.state.bindings import UNUSABLE, Params, unmutes
from dp.state.event import Action, RefusedError
from dp.state.events.hotkeys import HoldEndedInPanic
from dp.state.model import AppState
from dp.state.store import Entry, Store
from dp.state.switches import SwitchAction


@define
class _Hold:
    press: Action
    release: Action | None  # None once the release has been cancelled.
    controls: set[Hashable]  # The controls that are down for this hold. The last to come up releases it.

    def covers(self, press: Action, state: AppState) -> bool:
        """Whether this hold is already doing what `press` asks for."""
        if not (isinstance(press, SwitchAction) and isinstance(self.press, SwitchAction)):
            return press == self.press
        switch, position = press.switch(), press.position()
        is_in_place = switch.momentary or switch.is_on(state) == position
        return (switch, position) == (self.press.switch(), self.press.position()) and is_in_place


def _takes_over(entry: Entry, release: SwitchAction) -> bool:
    """Whether an event itself set the mute that a control is holding, so that `release` must not lift it."""
    event, switch = entry.event, release.switch()
    if isinstance(event, Action) and event.destructive:
        return True
    if isinstance(event, SwitchAction) and event.switch() == switch:
        return True
    # Scenes, undo and failures also mute. The hold hides that, so try the event on the state without the hold.
    try:
        return switch.is_silent(event.apply(release.apply(entry.before)))
    except RefusedError:
        return True


def _release(store: Store, action: Action, source: str) -> Entry:
    entry = store.dispatch(action, source)
    if entry.outcome == "blocked" and not unmutes(action):
        store.dispatch(HoldEndedInPanic(action.type, action.params()), source)
    return entry


def close_push_to_talk(store: Store) -> None:
    """Mutes every push-to-talk switch, since the last run may have been saved with its control down."""
    controls = store.state.setup.controls
    held = [(key.action, key.params) for key in controls.hotkeys if key.hold]
    for action, params in held + [(b.action, b.params) for b in controls.midi if b.mode == "momentary"]:
        with contextlib.suppress(*UNUSABLE):
            press, release = bindings.hold(store.state, action, params)
            if unmutes(press) and isinstance(release, SwitchAction) and not release.switch().is_silent(store.state):
                _release(store, release, "push-to-talk")


class Holds:
    """The held controls of one source. `observe` must be listening to the store."""

    def __init__(self, store: Store, source: str) -> None:
        self._store, self._source = store, source
        self._holds: list[_Hold] = []

    def press(self, control: Hashable, action: str, params: Params) -> list[Entry]:
        state = self._store.state
        press, release = bindings.hold(state, action, params)
        if not release:
            entries: list[Entry] = []
            self._store.submit(press, self._source, entries.append)
            return entries
        if same := next((hold for hold in reversed(self._holds) if hold.covers(press, state)), None):
            same.controls.add(control)
            # A drum pad may never send a release, so each hit must sound again.
            retriggers = isinstance(press, SwitchAction) and press.switch().momentary
            return [self._store.dispatch(press, self._source)] if retriggers else []
        entry = self._store.dispatch(press, self._source)
        if entry.outcome == "applied":
            self._holds.append(_Hold(press, release, {control}))
        return [entry]

    def let_go(self, control: Hashable) -> list[Entry]:
        return self._end(lambda held: held == control, may_unmute=True)

    def abandon(self, which: Callable[[Any], bool] = lambda _: True) -> None:
        """Ends the holds of controls whose release will never arrive, such as unplugged ones. It never unmutes."""
        self._end(which, may_unmute=False)

    def observe(self, entry: Entry) -> None:
        """If anything else sets a mute while it is held, cancel the unmute on release."""
        if entry.outcome != "applied":
            return
        for hold in self._holds:
            if isinstance(hold.release, SwitchAction) and hold.release.unmutes() and _takes_over(entry, hold.release):
                hold.release = None

    def _end(self, which: Callable[[Any], bool], may_unmute: bool) -> list[Entry]:
        for hold in self._holds:
            hold.controls = {control for control in hold.controls if not which(control)}
        releases = [hold.release for hold in reversed(self._holds) if hold.release and not hold.controls]
        self._holds = [hold for hold in self._holds if hold.controls]
        return [_release(self._store, action, self._source) for action in releases if may_unmute or not unmutes(action)]
