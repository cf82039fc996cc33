"""Playing key sounds. These events only log a press, which reaches the audio thread through its own queue."""

from typing import Any, NamedTuple

from attrs import evolve

from dp.state.codec import Name
from dp.state.edits import switched, with_notice, with_preferences, with_status
from dp.state.event import Action, Event, Fact, RefusedError, event
from dp.state.events.lanes import lane_named
from dp.state.model import AppState
from dp.state.soundboard import lane_id
from dp.state.switches import Switch, SwitchAction


class Press(NamedTuple):
    lane: int  # See lane_id.
    down: bool


STOP_ALL = Press(-1, False)


def _with_keys(state: AppState, **changes: Any) -> AppState:
    return with_status(state, keys=evolve(state.status.keys, **changes))


def _with_lane(state: AppState, lane: str, down: bool) -> AppState:
    return _with_keys(state, down=(*(name for name in state.status.keys.down if name != lane), *[lane] * down))


@event("keys_toggle")
class KeysToggle(SwitchAction):
    """Switch key sounds. It toggles unless `enabled` is given."""

    permission = "edit"
    enabled: bool | None = None

    def switch(self) -> Switch:
        return Switch("key sounds", lambda state: state.plays_keys)

    def apply(self, state: AppState) -> AppState:
        if state.status.keys.alone:
            raise RefusedError("this dp was started as `dp keys`, so key sounds stay on")
        wanted = switched(state.preferences.key_sounds, self.enabled)
        return with_preferences(state, key_sounds=wanted)


@event("press_lane")
class PressLane(SwitchAction):
    """Tap a lane, as its key would. With `down`, hold it, for at most a minute, or let it go."""

    permission = "operate"
    parameter = "down"
    lane: Name
    down: bool | None = None

    def switch(self) -> Switch:
        return Switch(f"lane {self.lane} down", lambda state: self.lane in state.status.keys.down, momentary=True)

    def apply(self, state: AppState) -> AppState:
        if self.down is not False:
            if not state.plays_keys:
                raise RefusedError("key sounds are off. To switch them on: dp ctl keys_toggle")
            lane_named(state, self.lane)
        return _with_lane(state, self.lane, bool(self.down))

    def gesture(self) -> str:
        return "press"


@event("stop_sounds")
class StopSounds(Action):
    """Fade out every key sound that is playing."""

    permission = "operate"

    def apply(self, state: AppState) -> AppState:
        return state


@event("lane_keyed")
class LaneKeyed(Fact):
    lane: str
    down: bool

    def apply(self, state: AppState) -> AppState:
        return _with_lane(state, self.lane, self.down and state.panic is None)


@event("keys_listening")
class KeysListening(Fact):
    listening: bool = False
    problem: str = ""

    def apply(self, state: AppState) -> AppState:
        if self.problem and self.problem != state.status.keys.problem:
            state = with_notice(state, self.at, "warning", f"Key sounds play from pads and MIDI only. {self.problem}")
        return _with_keys(state, listening=self.listening, problem=self.problem)


def presses_in(happened: Event, state: AppState) -> list[Press]:
    """Returns the key presses and releases that an applied event stands for."""
    if not state.plays_keys:
        return []
    if not isinstance(happened, PressLane | LaneKeyed):
        return [STOP_ALL] * isinstance(happened, StopSounds)
    return [Press(lane_id(happened.lane), down) for down in (True, False) if happened.down in (None, down)]
