"""The mixer's tracks: adding them, and each one's own controls."""

from typing import get_args

from attrs import evolve

from dp.state.codec import Name
from dp.state.edits import changed, given, switched, track_of, with_mixer, with_track, with_tracks
from dp.state.event import Action, RefusedError, event
from dp.state.events.chain import Index
from dp.state.mixer import (
    MICROPHONE,
    MOST_TRACKS,
    PALETTE,
    Colour,
    DelayMs,
    GainDb,
    Input,
    Pan,
    Track,
    TrackId,
    TrackKind,
)
from dp.state.model import AppState

LAST_TRACK_ID = get_args(TrackId)[1].high


def is_switched(state: AppState, switch: str, track: int) -> bool:
    """`switch` is muted, soloed or armed."""
    return state.input_muted if (switch, track) == ("muted", MICROPHONE) else track in getattr(state.desk, switch)


def _with_switch(state: AppState, switch: str, track: int, wanted: bool | None) -> AppState:
    track_of(state, track)
    on = switched(is_switched(state, switch, track), wanted)
    if (switch, track) == ("muted", MICROPHONE):
        return evolve(state, input_muted=on)
    ids = (*(id for id in getattr(state.desk, switch) if id != track), *[track] * on)[-MOST_TRACKS:]
    return evolve(state, desk=evolve(state.desk, **{switch: ids}))  # type: ignore[arg-type]


def add_track(state: AppState, name: str, kind: TrackKind, **fields: object) -> AppState:
    """The new track is the last."""
    mixer = state.setup.mixer
    if len(mixer.tracks) >= MOST_TRACKS:
        raise RefusedError(f"the mixer holds at most {MOST_TRACKS} tracks")
    id = 1 + max(mixer.last_id, *(track.id for track in mixer.tracks))
    if id > LAST_TRACK_ID:
        raise RefusedError(f"the mixer's track ids have reached {LAST_TRACK_ID}. Lower them, and last_id, in a backup")
    track = changed(Track(id, name or f"{kind.title()} {id}", kind, PALETTE[(id - 1) % len(PALETTE)]), fields)
    state = with_tracks(with_mixer(state, last_id=id), (*mixer.tracks, track))
    for switch in ("muted", "soloed", "armed"):  # Left by a track that was undone.
        state = _with_switch(state, switch, id, False)
    return state


@event("mixer_toggle")
class MixerToggle(Action):
    """Switch the mixer. While it is off, the microphone goes straight out. It toggles unless told."""

    permission = "edit"
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return evolve(state, desk=evolve(state.desk, enabled=switched(state.desk.enabled, self.enabled)))


@event("add_track")
class AddTrack(Action):
    """Add an audio track, or a group, effect or output bus. It goes to the first output bus, if `connected`."""

    permission = "edit"
    kind: TrackKind = "audio"
    name: Name = ""
    input: Input = ""
    connected: bool = True

    def apply(self, state: AppState) -> AppState:
        outputs = [track.id for track in state.setup.mixer.tracks if track.kind == "output"]
        wanted = self.connected and self.kind != "output"
        return add_track(state, self.name, self.kind, input=self.input, outputs=tuple(outputs[: int(wanted)]))


@event("remove_track")
class RemoveTrack(Action):
    """Remove a track, with every connection to it."""

    permission = "edit"
    track: TrackId

    def apply(self, state: AppState) -> AppState:
        gone = track_of(state, self.track).id

        def without_it(track: Track) -> Track:
            return evolve(
                track,
                outputs=tuple(id for id in track.outputs if id != gone),
                sends=tuple(send for send in track.sends if send.to != gone),
                duck=None if track.duck and track.duck.by == gone else track.duck,
            )

        return with_tracks(state, tuple(without_it(track) for track in state.setup.mixer.tracks if track.id != gone))


@event("move_track")
class MoveTrack(Action):
    """Move a track to position `to`, counted from 0. The microphone stays first."""

    permission = "edit"
    track: TrackId
    to: Index

    def apply(self, state: AppState) -> AppState:
        moved = track_of(state, self.track)
        others = [track for track in state.setup.mixer.tracks if track is not moved]
        return with_tracks(state, (*others[: self.to], moved, *others[self.to :]))


@event("set_track")
class SetTrack(Action):
    """Set a track's name, colour, input, mono switch, polarity or delay."""

    permission = "edit"
    track: TrackId
    name: Name | None = None
    colour: Colour | None = None
    input: Input | None = None
    mono: bool | None = None
    inverted: bool | None = None
    delay_ms: DelayMs | None = None

    def apply(self, state: AppState) -> AppState:
        changes = given(**self.params())
        state = with_track(state, changes.pop("track"), **changes)
        return with_tracks(state, state.setup.mixer.tracks) if self.input else state

    def gesture(self) -> str:
        return "" if self.delay_ms is None else f"delay {self.track}"


@event("set_track_gain")
class SetTrackGain(Action):
    """Set a track's fader, in dB. At -60 it is silent."""

    permission = "operate"
    track: TrackId
    value: GainDb

    def apply(self, state: AppState) -> AppState:
        return with_track(state, self.track, gain_db=self.value)

    def gesture(self) -> str:
        return f"gain {self.track}"


@event("set_track_pan")
class SetTrackPan(Action):
    """Pan a track, from -1 for left to 1 for right."""

    permission = "operate"
    track: TrackId
    value: Pan

    def apply(self, state: AppState) -> AppState:
        return with_track(state, self.track, pan=self.value)

    def gesture(self) -> str:
        return f"pan {self.track}"


@event("mute_track")
class MuteTrack(Action):
    """Mute a track, with its sends, solo and recording. It toggles unless `muted` is given."""

    permission = "operate"
    blocked_by_panic = False
    track: TrackId
    muted: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return _with_switch(state, "muted", self.track, self.muted)


@event("solo_track")
class SoloTrack(Action):
    """Put a track on the solo bus, from before its fader. It toggles unless `enabled` is given."""

    permission = "operate"
    track: TrackId
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return _with_switch(state, "soloed", self.track, self.enabled)


@event("arm_track")
class ArmTrack(Action):
    """Record a track to a file of its own whenever dp records. It toggles unless `enabled` is given."""

    permission = "operate"
    track: TrackId
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return _with_switch(state, "armed", self.track, self.enabled)
