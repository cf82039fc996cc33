"""Applications as inputs, and dp Stream, which gives the stream's mix back to them."""

from dp.state.applications import Application, TrackNote
from dp.state.edits import switched, with_notice, with_preferences, with_status
from dp.state.event import Action, Fact, event
from dp.state.model import AppState
from dp.state.switches import with_output


@event("stream_source")
class StreamSourceToggle(Action):
    """Offer the OBS output as the source "dp Stream" (PipeWire), and switch that output on. It toggles unless told."""

    permission = "edit"
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        wanted = switched(state.preferences.stream_source, self.enabled)
        if wanted and not state.preferences.stream_source:
            state = with_output(state, "receiver", True)
            if not state.status.on_pipewire:
                state = with_notice(state, self.at, "warning", "dp Stream needs PipeWire, which is not running.")
        return with_preferences(state, stream_source=wanted)


@event("applications_listed")
class ApplicationsListed(Fact):
    applications: tuple[Application, ...] = ()

    def apply(self, state: AppState) -> AppState:
        return with_status(state, applications=self.applications)


@event("track_notes_changed")
class TrackNotesChanged(Fact):
    notes: tuple[TrackNote, ...] = ()

    def apply(self, state: AppState) -> AppState:
        for note in self.notes:
            if note.warning and note not in state.status.track_notes:
                state = with_notice(state, self.at, "warning", note.text)
        return with_status(state, track_notes=self.notes)
