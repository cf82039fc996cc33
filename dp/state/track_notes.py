"""Works out what each audio track's strip should say about its input."""

from collections.abc import Iterator

from dp.language import N_
from dp.state.applications import (
    APPLICATION,
    DESKTOP,
    NEEDS_PIPEWIRE,
    VIRTUAL_OUTPUT,
    Application,
    TrackNote,
    is_playback,
)
from dp.state.condition import outputs_reached
from dp.state.devices import NONE, PULSEAUDIO, SOUND_SERVERS
from dp.state.mix import Mix, microphone_tracks
from dp.state.mixer import DEVICE, MICROPHONE, Track
from dp.state.model import AppState
from dp.state.outputs import MAIN_OUTPUT, VIRTUAL
from dp.state.snapshot import snapshot

# Only Linux reports which applications record from dp, so elsewhere chat applications are recognised by name.
CHAT_APPLICATIONS = ("discord", "teams", "ms-teams", "zoom", "skype", "mumble", "teamspeak", "slack", "kakaotalk")


def _is_chat(state: AppState, application: Application) -> bool:
    return any(map(application.answers_to, (*state.status.virtual_listeners, *CHAT_APPLICATIONS)))


def _goes_to_chat(state: AppState, mix: Mix, track: Track) -> bool:
    """Whether the track reaches the chat: through dp Microphone, or else through the main output and a cable."""
    chat = VIRTUAL if state.status.virtual_pipe else MAIN_OUTPUT if state.devices_in_use.output != NONE else None
    return chat in outputs_reached(mix, track.id)


def _is_unknown_device(state: AppState, name: str) -> bool:
    """Whether `name` picks no single input of the sound server. PortAudio's list may be stale, so is not checked."""
    available = state.status.available
    host_api = state.devices.host_api or next((device.host_api for device in available), "")
    names = [device.name for device in available if device.inputs and device.host_api == host_api]
    fitting = [known for known in names if name.casefold() in known.casefold()]
    return host_api in SOUND_SERVERS and name not in names and len(fitting) != 1


def _note(state: AppState, mix: Mix, track: Track, source: str) -> TrackNote | None:
    if not source:
        return TrackNote(track.id, N_("No input"), "This track has no input. Choose one.")
    if source.startswith(DEVICE) and _is_unknown_device(state, name := source.removeprefix(DEVICE)):
        return TrackNote(track.id, N_("No device"), f"{track.name}: no input device is called {name!r}.", warning=True)
    if is_playback(source) and state.status.sound_server.startswith(PULSEAUDIO):
        return TrackNote(track.id, N_("No input"), NEEDS_PIPEWIRE)
    heard = [application for application in state.status.applications if application.is_heard_by(source)]
    if source.startswith(APPLICATION) and not heard:
        return TrackNote(track.id, N_("Waiting"), f"Waiting for {source.removeprefix(APPLICATION)} to play.")
    if source.startswith(VIRTUAL_OUTPUT) and not heard:
        output = f"dp {source.removeprefix(VIRTUAL_OUTPUT)}"
        return TrackNote(track.id, N_("Waiting"), f"Choose {output!r} as an application's output.")
    if (chat := next((a for a in heard if _is_chat(state, a)), None)) and _goes_to_chat(state, mix, track):
        how = ", as part of the desktop's sound" if source == DESKTOP else ""
        text = f"{track.name} sends {chat.name}'s own sound back to the chat{how}, so the others hear themselves."
        return TrackNote(track.id, N_("Echo in chat"), text, warning=True)
    return None


def _notes(state: AppState, mix: Mix) -> Iterator[TrackNote]:
    muted_with_it = microphone_tracks(state) if state.input_muted else set()
    for track in mix.tracks:
        if track.id == MICROPHONE or track.kind != "audio":
            continue
        if track.id in muted_with_it:
            yield TrackNote(track.id, N_("Mic muted"), "It takes the microphone's channels, so it is muted with it.")
        elif notes := [note for source in track.inputs or [""] if (note := _note(state, mix, track, source))]:
            yield max(notes, key=lambda note: note.warning)


def track_notes(state: AppState) -> tuple[TrackNote, ...]:
    mix = snapshot(state).mix
    return tuple(_notes(state, mix)) if mix else ()
