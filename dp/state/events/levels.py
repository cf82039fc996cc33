"""Gains, the channel mode and the Safety Guard."""

from typing import Annotated, Any, Literal

from attrs import evolve

from dp.state.codec import Range
from dp.state.edits import given, with_setup
from dp.state.event import Action, RefusedError, event
from dp.state.faders import CEILING, HEADROOM, VOLUMES, Fader, FaderAction
from dp.state.model import AppState, ChannelMode, GuardDb, InputGain
from dp.state.outputs import SwitchName
from dp.state.switches import Switch, SwitchAction


@event("set_volume")
class SetVolume(FaderAction):
    """Set the input gain, from 0 to 2, or the volume of one output, from 0 to 1."""

    permission = "operate"
    target: Literal["input", SwitchName]
    value: InputGain

    def fader(self, state: AppState) -> Fader:
        scale = VOLUMES[self.target]
        return Fader(scale, getattr(state.setup, scale.name))

    def apply(self, state: AppState) -> AppState:
        scale = VOLUMES[self.target]
        if self.value > scale.maximum:
            raise RefusedError(f"the {self.target} volume must be from 0 to {scale.maximum:g}, not {self.value:g}")
        return with_setup(state, **{scale.name: self.value})

    def gesture(self) -> str:
        return self.target


@event("input_gain")
class StepInputGain(FaderAction):
    """Move the input gain by `delta` steps of 0.1."""

    permission = "operate"
    delta: Annotated[float, Range(-20, 20)] = 1.0

    def fader(self, state: AppState) -> Fader:
        return Fader(VOLUMES["input"], state.setup.input_gain)

    def moved_to(self, state: AppState, position: float) -> Action:
        return SetVolume("input", VOLUMES["input"].from_position(position))

    def apply(self, state: AppState) -> AppState:
        gain = round(state.setup.input_gain + self.delta / 10, 6)
        return with_setup(state, input_gain=VOLUMES["input"].nearest(gain))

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
class GuardToggle(SwitchAction):
    """Switch the Safety Guard. When off, it still stops what is over full scale."""

    permission = "edit"
    blocked_by_panic = False
    enabled: bool | None = None

    def switch(self) -> Switch:
        return Switch("guard", lambda state: state.setup.guard.enabled)

    def apply(self, state: AppState) -> AppState:
        return _with_guard(state, enabled=self.position_after(state))


@event("set_safety_limiter_ceiling")
class SetGuardCeiling(FaderAction):
    """Set the Safety Guard's ceiling, in dBFS."""

    permission = "edit"
    blocked_by_panic = False
    value: GuardDb

    def fader(self, state: AppState) -> Fader:
        return Fader(CEILING, state.setup.guard.ceiling_db)

    def apply(self, state: AppState) -> AppState:
        return _with_guard(state, ceiling_db=self.value)

    def gesture(self) -> str:
        return "ceiling"


@event("set_headroom")
class SetHeadroom(FaderAction):
    """Switch or set the trim that follows the Safety Guard, in dB."""

    permission = "edit"
    blocked_by_panic = False
    enabled: bool | None = None
    value: GuardDb | None = None

    def fader(self, state: AppState) -> Fader:
        return Fader(HEADROOM, state.setup.guard.headroom_db)

    def apply(self, state: AppState) -> AppState:
        return _with_guard(state, **given(headroom_enabled=self.enabled, headroom_db=self.value))

    def gesture(self) -> str:
        return "headroom" if self.enabled is None else ""
