"""Binding, ordering and recording hotkeys."""

from collections.abc import Mapping
from typing import Annotated, Any

from attrs import Factory, evolve

from dp.state import bindings
from dp.state.codec import InvalidError, Name, Range
from dp.state.controls import MOST_BINDINGS
from dp.state.edits import with_notice, with_setup, with_status
from dp.state.event import ACTIONS, Action, Fact, RefusedError, event, parse_action
from dp.state.hotkeys import DEFAULT_HOTKEYS, Hotkey, HotkeyRecording
from dp.state.keys import SPARE_KEYS, parts, spelled
from dp.state.model import AppState
from dp.state.outputs import ALL_OFF

Row = Annotated[int, Range(0, MOST_BINDINGS - 1)]


def _with_hotkeys(state: AppState, hotkeys: tuple[Hotkey, ...]) -> AppState:
    if len(hotkeys) > MOST_BINDINGS:
        raise RefusedError(f"there can be at most {MOST_BINDINGS} hotkeys")
    if hotkeys == state.setup.controls.hotkeys:
        return state
    return with_setup(state, controls=evolve(state.setup.controls, hotkeys=hotkeys))


def _with_hotkey_status(state: AppState, **changes: Any) -> AppState:
    return with_status(state, hotkeys=evolve(state.status.hotkeys, **changes))


def _not_recording(state: AppState) -> AppState:
    return _with_hotkey_status(state, recording=None, awaiting_keys=False)


def _hotkey_at(state: AppState, index: int) -> Hotkey:
    hotkeys = state.setup.controls.hotkeys
    if index >= len(hotkeys):
        raise RefusedError(f"there is no hotkey {index}: there are {len(hotkeys)}, counted from 0")
    return hotkeys[index]


def _check(action: str, params: Mapping[str, Any], hold: bool) -> None:
    bindings.check(action, params)
    if not hold:
        return
    if not bindings.can_be_held(action):
        raise RefusedError(f"{action} cannot be held. Only a switch or a slot can")
    if ACTIONS[action].is_panic and params.get("muted") is False:
        raise RefusedError("a held key cannot lift panic. For push-to-talk, hold input_mute_toggle with muted false")


def _bind(state: AppState, hotkey: Hotkey, index: int | None, replace: bool = False) -> AppState:
    _check(hotkey.action, hotkey.params, hotkey.hold)
    try:
        hotkey = evolve(hotkey, keys=spelled(hotkey.keys))
    except InvalidError as error:
        raise RefusedError(str(error)) from None
    modifiers, key = parts(hotkey.keys)
    if not (modifiers or hotkey.hold or key in SPARE_KEYS):
        raise RefusedError("a key that is used in typing needs a modifier, unless it is held")
    hotkeys = list(state.setup.controls.hotkeys)
    if index is None:
        index = len(hotkeys)
    else:
        _hotkey_at(state, index)
    hotkeys[index : index + 1] = [hotkey]
    rivals = [row for row, other in enumerate(hotkeys) if other.keys == hotkey.keys and row != index]
    if rivals and not replace:
        raise RefusedError(f"{hotkey.keys} is already bound to {hotkeys[rivals[0]].action} (hotkey {rivals[0]})")
    return _with_hotkeys(state, tuple(other for row, other in enumerate(hotkeys) if row not in rivals))


@event("bind_hotkey")
class BindHotkey(Action):
    """Bind keys, such as ctrl+alt+r, to an action. `index` overwrites a row. `replace` takes keys that are in use."""

    permission = "edit"
    keys: Name
    action: Name
    arguments: Mapping[Name, Any] = Factory(dict)
    hold: bool = False
    index: Row | None = None
    replace: bool = False

    def apply(self, state: AppState) -> AppState:
        return _bind(state, Hotkey(self.keys, self.action, self.arguments, self.hold), self.index, self.replace)


@event("unbind_hotkey")
class UnbindHotkey(Action):
    """Remove a hotkey."""

    permission = "edit"
    index: Row

    def apply(self, state: AppState) -> AppState:
        _hotkey_at(state, self.index)
        hotkeys = state.setup.controls.hotkeys
        return _with_hotkeys(state, hotkeys[: self.index] + hotkeys[self.index + 1 :])


@event("move_hotkey")
class MoveHotkey(Action):
    """Move a hotkey to another row of the list."""

    permission = "edit"
    index: Row
    to: Row

    def apply(self, state: AppState) -> AppState:
        _hotkey_at(state, max(self.index, self.to))
        hotkeys = list(state.setup.controls.hotkeys)
        hotkeys.insert(self.to, hotkeys.pop(self.index))
        return _with_hotkeys(state, tuple(hotkeys))


@event("reset_hotkeys")
class ResetHotkeys(Action):
    """Go back to the default hotkeys."""

    permission = "edit"

    def apply(self, state: AppState) -> AppState:
        return _with_hotkeys(state, DEFAULT_HOTKEYS)


@event("record_hotkey")
class RecordHotkey(Action):
    """Bind the next combination that is pressed, within 15 s. `index` alone gives that hotkey new keys."""

    permission = "edit"
    action: Name | None = None
    arguments: Mapping[Name, Any] = Factory(dict)
    hold: bool = False
    index: Row | None = None

    def apply(self, state: AppState) -> AppState:
        old = None if self.index is None else _hotkey_at(state, self.index)
        wanted = old if self.action is None else Hotkey("", self.action, self.arguments, self.hold)
        if wanted is None:
            raise RefusedError("give an action to bind, or the index of a hotkey")
        _check(wanted.action, wanted.params, wanted.hold)
        if state.status.hotkeys.problem:
            raise RefusedError(state.status.hotkeys.problem)
        recording = HotkeyRecording(wanted.action, wanted.params, wanted.hold, self.index, self.at)
        return _with_hotkey_status(state, recording=recording)


@event("cancel_hotkey_recording")
class CancelHotkeyRecording(Action):
    """Stop waiting for a combination."""

    permission = "edit"
    blocked_by_panic = False

    def apply(self, state: AppState) -> AppState:
        return _not_recording(state)


@event("hotkey_recording_began")
class HotkeyRecordingBegan(Fact):
    def apply(self, state: AppState) -> AppState:
        return _with_hotkey_status(state, active=(), awaiting_keys=state.status.hotkeys.recording is not None)


@event("hotkey_recorded")
class HotkeyRecorded(Fact):
    undoable = True
    keys: Name = ""
    problem: str = ""  # Why there are no keys.

    def apply(self, state: AppState) -> AppState:
        wanted, problem = state.status.hotkeys.recording, self.problem
        if wanted is None:
            raise RefusedError("no hotkey is being recorded")
        state = _not_recording(state)
        if not problem:
            try:
                return _bind(state, Hotkey(self.keys, wanted.action, wanted.params, wanted.hold), wanted.index)
            except RefusedError as refusal:
                problem = f"{refusal}."
        return with_notice(state, self.at, "warning", f"No hotkey was recorded: {problem}")


@event("hotkeys_started")
class HotkeysStarted(Fact):
    active: tuple[str, ...] = ()
    taken: tuple[str, ...] = ()

    def apply(self, state: AppState) -> AppState:
        if lost := [keys for keys in self.taken if keys not in state.status.hotkeys.taken]:
            text = f"Another program or the desktop has taken {', '.join(lost)}. Choose other keys with bind_hotkey."
            state = with_notice(state, self.at, "warning", text)
        return _with_hotkey_status(state, problem="", active=self.active, taken=self.taken)


@event("hotkeys_failed")
class HotkeysFailed(Fact):
    problem: str
    quiet: bool = False

    def apply(self, state: AppState) -> AppState:
        if not self.quiet:
            state = with_notice(state, self.at, "warning", self.problem)
        return _with_hotkey_status(state, problem=self.problem, active=(), taken=())


@event("hold_ended_in_panic")
class HoldEndedInPanic(Fact):
    """Applies a release that panic blocked, so that an output opened by push-to-talk stays off after panic."""

    action: Name
    arguments: Mapping[Name, Any] = Factory(dict)

    def apply(self, state: AppState) -> AppState:
        bindings.check(self.action, self.arguments)
        release = parse_action(self.action, self.arguments)
        if state.panic is None or bindings.unmutes(release):
            raise RefusedError("only a release that opens nothing can pass a panic")
        after = release.apply(evolve(state, paths=state.panic, panic=None))
        return evolve(after, paths=ALL_OFF, panic=after.paths, recording=False)
