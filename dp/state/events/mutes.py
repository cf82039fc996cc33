"""Panic, the microphone's mute, and the switch of each output."""

from attrs import evolve

from dp.state.edits import with_status
from dp.state.event import RefusedError, event
from dp.state.model import AppState
from dp.state.outputs import ALL_OFF, SwitchName
from dp.state.switches import INPUT_MUTE, PANIC, RECORDING, Switch, SwitchAction, output_switch, with_output


@event("panic_mute")
class PanicMute(SwitchAction):
    """Silence every output and lock the controls, or release them. It toggles unless `muted` is given."""

    permission = "operate"
    parameter = "muted"
    is_panic = True
    blocked_by_panic = False
    muted: bool | None = None

    def switch(self) -> Switch:
        return PANIC

    def apply(self, state: AppState) -> AppState:
        wanted = self.position_after(state)
        if wanted and state.panic is None:
            state = with_status(state, sound_check="", keys=evolve(state.status.keys, down=()))
            return evolve(state, paths=ALL_OFF, panic=state.paths, recording=False)
        if not wanted and state.panic is not None:
            return evolve(state, paths=state.panic, panic=None)
        return state


@event("input_mute_toggle")
class InputMuteToggle(SwitchAction):
    """Mute or unmute the microphone. It toggles unless `muted` is given."""

    permission = "operate"
    parameter = "muted"
    blocked_by_panic = False
    muted: bool | None = None

    def switch(self) -> Switch:
        return INPUT_MUTE

    def apply(self, state: AppState) -> AppState:
        return evolve(state, input_muted=self.position_after(state))


@event("toggle_mute")
class ToggleMute(SwitchAction):
    """Mute or unmute Chat (output), Headphones (monitor) or OBS (receiver). It toggles unless `muted` is given."""

    permission = "operate"
    parameter = "muted"
    inverted = True
    target: SwitchName = "output"
    muted: bool | None = None

    def switch(self) -> Switch:
        return output_switch(self.target)

    def apply(self, state: AppState) -> AppState:
        return with_output(state, self.target, self.position_after(state))


@event("monitor_toggle")
class MonitorToggle(SwitchAction):
    """Switch Headphones. It toggles unless `enabled` is given."""

    permission = "operate"
    enabled: bool | None = None

    def switch(self) -> Switch:
        return output_switch("monitor")

    def apply(self, state: AppState) -> AppState:
        return with_output(state, "monitor", self.position_after(state))


@event("ipc_toggle")
class ReceiverToggle(SwitchAction):
    """Switch the sound for OBS, which the receiver plugin plays. It toggles unless `enabled` is given."""

    permission = "operate"
    enabled: bool | None = None

    def switch(self) -> Switch:
        return output_switch("receiver")

    def apply(self, state: AppState) -> AppState:
        return with_output(state, "receiver", self.position_after(state))


@event("recording_toggle")
class RecordingToggle(SwitchAction):
    """Start or stop recording. It toggles unless `enabled` is given."""

    permission = "operate"
    enabled: bool | None = None

    def switch(self) -> Switch:
        return RECORDING

    def apply(self, state: AppState) -> AppState:
        wanted = self.position_after(state)
        if wanted and state.status.stream_problem:
            raise RefusedError("there is no audio to record")
        return evolve(state, recording=wanted)
