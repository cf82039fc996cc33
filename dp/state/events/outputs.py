"""The monitor, the virtual microphone, recording and UXD1."""

from typing import Annotated

from attrs import evolve

from dp.language import N_
from dp.state.codec import Name, PathText, Range
from dp.state.condition import VIRTUAL_LOOP, VIRTUAL_LOOP_ADVICE
from dp.state.devices import DEMO, STANDARD_OUTPUT, VIRTUAL_MUTED, Block, is_hardware, is_override
from dp.state.edits import given, with_notice, with_preferences, with_status
from dp.state.event import Action, Fact, RefusedError, event
from dp.state.events.devices import check_file_output, find_device, find_host_api
from dp.state.model import AppState, Stream
from dp.state.switches import VIRTUAL_MICROPHONE, Switch, SwitchAction, with_output


@event("select_monitor")
class SelectMonitor(Action):
    """Choose the headphones. They may be on another host API, and the main stream is not disturbed."""

    permission = "edit"
    blocked_by_panic = False
    device: PathText | None = None
    host_api: Name | None = None
    block: Block | None = None

    def apply(self, state: AppState) -> AppState:
        monitor, available = evolve(state.monitor, **given(block=self.block)), state.status.available
        if self.device is None:
            return evolve(state, monitor=monitor)
        if self.device in ("", DEMO, STANDARD_OUTPUT):
            raise RefusedError(f"{self.device!r} cannot be the headphones. Name a device, or 'none'")
        check_file_output(self.device)
        if is_hardware(self.device):
            device = find_device(available, find_host_api(available, self.host_api or ""), self.device, "output")
            monitor = evolve(monitor, host_api=device.host_api, output=device.name, output_id=device.id)
        elif not is_override(self.device):
            monitor = evolve(monitor, output=self.device, output_id="")
        stand_ins = evolve(state.status.stand_ins, monitor=self.device if is_override(self.device) else None)
        return with_status(evolve(state, monitor=monitor), stand_ins=stand_ins)


@event("virtual_microphone")
class VirtualMicrophoneToggle(SwitchAction):
    """Offer the main output to other applications as "dp Microphone" (Linux). It toggles unless told.

    While an application is listening, switching it off needs `force`.
    """

    permission = "edit"
    release_arguments = (("force", True),)  # A listening application must not keep push-to-talk open.
    enabled: bool | None = None
    force: bool = False

    def switch(self) -> Switch:
        return VIRTUAL_MICROPHONE

    def apply(self, state: AppState) -> AppState:
        wanted = self.position_after(state)
        listeners = state.status.virtual_listeners
        if listeners and state.preferences.virtual_microphone and not (wanted or self.force):
            raise RefusedError(
                f"{', '.join(listeners)} would hear only silence from dp Microphone. "
                "To switch it off all the same, add force=true"
            )
        return with_preferences(state, virtual_microphone=wanted)


@event("set_uxd")
class SetUxd(Action):
    """Set the UXD1 input's jitter buffer, and whether it takes version 1.0 senders, which send no header."""

    permission = "edit"
    blocked_by_panic = False
    buffer_ms: Annotated[int, Range(10, 1000)] | None = None
    headerless: bool | None = None

    def apply(self, state: AppState) -> AppState:
        uxd = evolve(state.preferences.uxd, **given(**self.params()))
        return with_preferences(state, uxd=uxd)


@event("monitor_changed")
class MonitorChanged(Fact):
    stream: Stream | None = None
    problem: str = ""
    label: str = "Monitor"  # What the notice calls the headphones. Logs of earlier releases replay with this word.

    def apply(self, state: AppState) -> AppState:
        if self.problem or (self.stream and state.status.monitor_problem):
            text = f"{self.label}: {self.problem or N_('it is running again.')}"
            state = with_notice(state, self.at, "warning" if self.problem else "info", text)
        return with_status(state, monitor=self.stream, monitor_problem=self.problem)


@event("virtual_microphone_changed")
class VirtualMicrophoneChanged(Fact):
    pipe: str

    def apply(self, state: AppState) -> AppState:
        return with_status(state, virtual_pipe=self.pipe)


@event("sound_server_changed")
class SoundServerChanged(Fact):
    name: str = ""
    listeners: tuple[str, ...] = ()
    looped: bool = False
    muted: bool = False

    def apply(self, state: AppState) -> AppState:
        if self.looped and not state.status.virtual_loop:
            state = with_notice(state, self.at, "warning", f"{VIRTUAL_LOOP}. {VIRTUAL_LOOP_ADVICE}")
        if self.muted and not state.status.virtual_muted:
            state = with_notice(state, self.at, "warning", VIRTUAL_MUTED)
        state = with_status(state, sound_server=self.name, virtual_listeners=self.listeners)
        return with_status(state, virtual_loop=self.looped, virtual_muted=self.muted)


@event("recording_opened")
class RecordingOpened(Fact):
    path: str

    def apply(self, state: AppState) -> AppState:
        return with_status(state, recording_path=self.path)


@event("outlet_failed")
class OutputFailed(Fact):
    outlet: str
    reason: str

    def apply(self, state: AppState) -> AppState:
        if self.outlet == "recorder":
            return with_notice(evolve(state, recording=False), self.at, "error", f"Recording stopped. {self.reason}")
        if self.outlet == "receiver":
            state = with_output(state, "receiver", False)
        return with_notice(state, self.at, "error", self.reason)
