"""Gains, the channel mode and the Safety Guard."""

from typing import Annotated, Any, Literal

from attrs import evolve

from dp.state.codec import Range
from dp.state.edits import given, switched, with_setup
from dp.state.event import Action, RefusedError, event
from dp.state.model import AppState, ChannelMode, GuardDb, InputGain

VOLUME_FIELDS = {
    "input": "input_gain",
    "output": "output_volume",
    "monitor": "monitor_volume",
    "receiver": "receiver_volume",
}


@event("set_volume")
class SetVolume(Action):
    """Set the input gain, from 0 to 2, or the volume of one way out, from 0 to 1."""

    permission = "operate"
    target: Literal["input", "output", "monitor", "receiver"]
    value: InputGain

    def apply(self, state: AppState) -> AppState:
        if self.value > 1 and self.target != "input":
            raise RefusedError(f"the {self.target} volume must be from 0 to 1, not {self.value:g}")
        return with_setup(state, **{VOLUME_FIELDS[self.target]: self.value})

    def gesture(self) -> str:
        return self.target


@event("input_gain")
class StepInputGain(Action):
    """Move the input gain by `delta` steps of 0.1."""

    permission = "operate"
    delta: Annotated[float, Range(-20, 20)] = 1.0

    def apply(self, state: AppState) -> AppState:
        gain = round(state.setup.input_gain + self.delta / 10, 6)
        return with_setup(state, input_gain=min(2.0, max(0.0, gain)))

    def gesture(self) -> str:
        return "input"


@event("set_channel_mode")
class SetChannelMode(Action):
    """Choose mono, stereo, or auto, which centres a microphone that is on one side only."""

    permission = "edit"
    mode: ChannelMode

    def apply(self, state: AppState) -> AppState:
        return with_setup(state, channel_mode=self.mode)


def _with_guard(state: AppState, **changes: Any) -> AppState:
    return with_setup(state, guard=evolve(state.setup.guard, **changes))


@event("safety_limiter_toggle")
class GuardToggle(Action):
    """Switch the Safety Guard. When off, it still stops what is over full scale."""

    permission = "edit"
    blocked_by_panic = False
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return _with_guard(state, enabled=switched(state.setup.guard.enabled, self.enabled))


@event("set_safety_limiter_ceiling")
class SetGuardCeiling(Action):
    """Set the Safety Guard's ceiling, in dBFS."""

    permission = "edit"
    blocked_by_panic = False
    value: GuardDb

    def apply(self, state: AppState) -> AppState:
        return _with_guard(state, ceiling_db=self.value)

    def gesture(self) -> str:
        return "ceiling"


@event("set_headroom")
class SetHeadroom(Action):
    """Switch or set the trim that follows the Safety Guard, in dB."""

    permission = "edit"
    blocked_by_panic = False
    enabled: bool | None = None
    value: GuardDb | None = None

    def apply(self, state: AppState) -> AppState:
        return _with_guard(state, **given(headroom_enabled=self.enabled, headroom_db=self.value))

    def gesture(self) -> str:
        return "headroom" if self.enabled is None else ""
