"""Loudspeakers without echo."""

from attrs import evolve

from dp.state.codec import PathText
from dp.state.devices import SYSTEM_DEFAULT
from dp.state.edits import with_preferences
from dp.state.event import Action, event
from dp.state.events.devices import find_device
from dp.state.mixer import DEVICE
from dp.state.model import AppState
from dp.state.speakers import WITH_LOOPBACK
from dp.state.switches import Switch, SwitchAction


@event("use_speakers")
class UseSpeakers(SwitchAction):
    """Remove what the loudspeakers play from the microphone ("I use speakers"). It toggles unless told."""

    permission = "operate"
    enabled: bool | None = None

    def switch(self) -> Switch:
        return Switch("speakers", lambda state: state.preferences.speakers.enabled)

    def apply(self, state: AppState) -> AppState:
        return with_preferences(state, speakers=evolve(state.preferences.speakers, enabled=self.position_after(state)))


@event("select_speakers")
class SelectSpeakers(Action):
    """Choose the output whose echo is cancelled, by part of its name. `device:NAME` is a loopback input instead."""

    permission = "edit"
    output: PathText = SYSTEM_DEFAULT

    def apply(self, state: AppState) -> AppState:
        return with_preferences(state, speakers=evolve(state.preferences.speakers, output=self._full_name(state)))

    def _full_name(self, state: AppState) -> str:
        available = state.status.available
        if self.output in ("", SYSTEM_DEFAULT):
            return SYSTEM_DEFAULT
        if self.output.startswith(DEVICE):
            return DEVICE + find_device(available, "", self.output.removeprefix(DEVICE), "input").name
        return find_device(tuple(d for d in available if d.host_api in WITH_LOOPBACK), "", self.output, "output").name
