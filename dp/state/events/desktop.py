"""The window, the sound check, updates, and quitting."""

from typing import Literal

from dp.state.edits import with_notice, with_status
from dp.state.event import Action, Fact, RefusedError, event
from dp.state.model import AppState, Update


@event("show_window")
class ShowWindow(Action):
    """Open the window, or bring it to the front."""

    permission = "administer"
    blocked_by_panic = False

    def apply(self, state: AppState) -> AppState:
        return with_status(state, window_requests=state.status.window_requests + 1)


@event("quit")
class Quit(Action):
    """Fade out, save and end dp."""

    permission = "administer"
    blocked_by_panic = False

    def apply(self, state: AppState) -> AppState:
        return with_status(state, quitting=True)


@event("sound_check")
class SoundCheck(Action):
    """Record five seconds, play them before or after the chain on the default output, or throw them away."""

    permission = "edit"
    step: Literal["record", "before", "after", "discard"]

    def apply(self, state: AppState) -> AppState:
        if self.step == "record" and (state.input_muted or not state.status.stream):
            raise RefusedError("the microphone is muted or missing")
        if self.step in ("before", "after") and state.status.sound_check in ("", "preparing", "recording"):
            raise RefusedError("record a sound check first")
        return with_status(state, sound_check={"record": "preparing", "discard": ""}.get(self.step, self.step))


@event("sound_check_moved")
class SoundCheckMoved(Fact):
    phase: Literal["", "recording", "ready"]
    folder: str = ""

    def apply(self, state: AppState) -> AppState:
        return with_status(state, sound_check=self.phase, sound_check_folder=self.folder)


@event("update_found")
class UpdateFound(Fact):
    version: str
    page: str

    def apply(self, state: AppState) -> AppState:
        if (update := Update(self.version, self.page)) == state.status.update:
            return state
        state = with_notice(state, self.at, "info", f"dp {self.version} is out: {self.page}")
        return with_status(state, update=update)
