"""Panic, and the switch of each path."""

from typing import Literal

from attrs import evolve

from dp.state.edits import switched, with_status
from dp.state.event import Action, RefusedError, event
from dp.state.model import ALL_OFF, AppState


@event("panic_mute")
class PanicMute(Action):
    """Silence every path and lock the controls, or release them. It toggles unless `muted` is given."""

    permission = "operate"
    is_panic = True
    blocked_by_panic = False
    muted: bool | None = None

    def apply(self, state: AppState) -> AppState:
        wanted = switched(state.panic is not None, self.muted)
        if wanted and state.panic is None:
            state = with_status(state, sound_check="", keys=evolve(state.status.keys, down=()))
            return evolve(state, paths=ALL_OFF, panic=state.paths, recording=False)
        if not wanted and state.panic is not None:
            return evolve(state, paths=state.panic, panic=None)
        return state


@event("input_mute_toggle")
class InputMuteToggle(Action):
    """Mute or unmute the microphone. It toggles unless `muted` is given."""

    permission = "operate"
    blocked_by_panic = False
    muted: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return evolve(state, input_muted=switched(state.input_muted, self.muted))


def _switch(state: AppState, path: str, on: bool | None) -> AppState:
    return evolve(state, paths=evolve(state.paths, **{path: switched(getattr(state.paths, path), on)}))


@event("toggle_mute")
class ToggleMute(Action):
    """Mute or unmute one way out. It toggles unless `muted` is given."""

    permission = "operate"
    target: Literal["output", "monitor", "receiver"] = "output"
    muted: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return _switch(state, self.target, None if self.muted is None else not self.muted)


@event("monitor_toggle")
class MonitorToggle(Action):
    """Switch the headphone monitor. It toggles unless `enabled` is given."""

    permission = "operate"
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return _switch(state, "monitor", self.enabled)


@event("ipc_toggle")
class ReceiverToggle(Action):
    """Switch the feed to receiver plugins. It toggles unless `enabled` is given."""

    permission = "operate"
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return _switch(state, "receiver", self.enabled)


@event("recording_toggle")
class RecordingToggle(Action):
    """Start or stop recording. It toggles unless `enabled` is given."""

    permission = "operate"
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        wanted = switched(state.recording, self.enabled)
        if wanted and state.status.stream_problem:
            raise RefusedError("there is no audio to record")
        return evolve(state, recording=wanted)
