"""The mixer's tracks: adding them, and each one's own controls."""

from typing import get_args

from attrs import evolve

from dp.state.codec import Name
from dp.state.edits import changed, given, track_of, with_mixer, with_track, with_tracks
from dp.state.event import Action, RefusedError, event
from dp.state.events.chain import Index
from dp.state.faders import GAIN, PAN, Fader, FaderAction
from dp.state.mixer import (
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
from dp.state.switches import INPUT_MUTE, Switch, SwitchAction, TrackFlag, track_switch

LAST_TRACK_ID = get_args(TrackId)[1].high


def _with_flag(state: AppState, flag: TrackFlag, track: int, on: bool) -> AppState:
    track_of(state, track)
    if track_switch(flag, track) == INPUT_MUTE:
        return evolve(state, input_muted=on)
    ids = (*(id for id in getattr(state.desk, flag) if id != track), *[track] * on)[-MOST_TRACKS:]
    return evolve(state, desk=evolve(state.desk, **{flag: ids}))  # type: ignore[arg-type]


def add_track(state: AppState, name: str, kind: TrackKind, **fields: object) -> AppState:
    """Appends a track."""
    mixer = state.setup.mixer
    if len(mixer.tracks) >= MOST_TRACKS:
        raise RefusedError(f"the mixer holds at most {MOST_TRACKS} tracks")
    id = 1 + max(mixer.last_id, *(track.id for track in mixer.tracks))
    if id > LAST_TRACK_ID:
        raise RefusedError(f"the mixer's track ids have reached {LAST_TRACK_ID}. Lower them, and last_id, in a backup")
    track = changed(Track(id, name or f"{kind.title()} {id}", kind, PALETTE[(id - 1) % len(PALETTE)]), fields)
    state = with_tracks(with_mixer(state, last_id=id), (*mixer.tracks, track))
    for flag in get_args(TrackFlag):  # An undone track with this id may have left its flags set.
        state = _with_flag(state, flag, id, False)
    return state


@event("mixer_toggle")
class MixerToggle(SwitchAction):
    """Switch the mixer. While it is off, the microphone goes straight out. It toggles unless told."""

    permission = "edit"
    enabled: bool | None = None

    def switch(self) -> Switch:
        return Switch("mixer", lambda state: state.desk.enabled)

    def apply(self, state: AppState) -> AppState:
        return evolve(state, desk=evolve(state.desk, enabled=self.position_after(state)))


@event("add_track")
class AddTrack(Action):
    """Add an audio track, or a group, effect or output bus. It goes to the first output bus, if `connected`.

    It is placed after the track `after`, or else last.
    """

    permission = "edit"
    kind: TrackKind = "audio"
    name: Name = ""
    input: Input = ""
    connected: bool = True
    after: TrackId | None = None
    colour: Colour | None = None

    def apply(self, state: AppState) -> AppState:
        outputs = [track.id for track in state.setup.mixer.tracks if track.kind == "output"]
        wanted = self.connected and self.kind != "output"
        fields = given(input=self.input, outputs=tuple(outputs[: int(wanted)]), colour=self.colour)
        added = add_track(state, self.name, self.kind, **fields)
        if self.after is None:
            return added
        *others, new = added.setup.mixer.tracks
        place = others.index(track_of(state, self.after)) + 1
        return with_mixer(added, tracks=(*others[:place], new, *others[place:]))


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
    """Set a track's name, colour, input, mono switch, polarity or delay. `input` replaces every input that it has."""

    permission = "edit"
    track: TrackId
    name: Name | None = None
    colour: Colour | None = None
    input: Input | None = None
    mono: bool | None = None
    inverted: bool | None = None
    delay_ms: DelayMs | None = None

    def apply(self, state: AppState) -> AppState:
        changes = given(**self.params(), more_inputs=None if self.input is None else ())
        state = with_track(state, changes.pop("track"), **changes)
        return with_tracks(state, state.setup.mixer.tracks) if self.input else state

    def gesture(self) -> str:
        return "" if self.delay_ms is None else f"delay {self.track}"


@event("set_track_gain")
class SetTrackGain(FaderAction):
    """Set a track's fader, in dB. At -60 it is silent."""

    permission = "operate"
    track: TrackId
    value: GainDb

    def fader(self, state: AppState) -> Fader:
        return Fader(GAIN, track_of(state, self.track).gain_db)

    def apply(self, state: AppState) -> AppState:
        return with_track(state, self.track, gain_db=self.value)

    def gesture(self) -> str:
        return f"gain {self.track}"


@event("set_track_pan")
class SetTrackPan(FaderAction):
    """Pan a track, from -1 for left to 1 for right."""

    permission = "operate"
    track: TrackId
    value: Pan

    def fader(self, state: AppState) -> Fader:
        return Fader(PAN, track_of(state, self.track).pan)

    def apply(self, state: AppState) -> AppState:
        return with_track(state, self.track, pan=self.value)

    def gesture(self) -> str:
        return f"pan {self.track}"


@event("mute_track")
class MuteTrack(SwitchAction):
    """Mute a track, with its sends, solo and recording. It toggles unless `muted` is given."""

    permission = "operate"
    parameter = "muted"
    blocked_by_panic = False
    track: TrackId
    muted: bool | None = None

    def switch(self) -> Switch:
        return track_switch("muted", self.track)

    def apply(self, state: AppState) -> AppState:
        return _with_flag(state, "muted", self.track, self.position_after(state))


@event("solo_track")
class SoloTrack(SwitchAction):
    """Put a track on the solo bus, from before its fader. It toggles unless `enabled` is given."""

    permission = "operate"
    track: TrackId
    enabled: bool | None = None

    def switch(self) -> Switch:
        return track_switch("soloed", self.track)

    def apply(self, state: AppState) -> AppState:
        return _with_flag(state, "soloed", self.track, self.position_after(state))


@event("arm_track")
class ArmTrack(SwitchAction):
    """Record a track to a file of its own whenever dp records. It toggles unless `enabled` is given."""

    permission = "operate"
    track: TrackId
    enabled: bool | None = None

    def switch(self) -> Switch:
        return track_switch("armed", self.track)

    def apply(self, state: AppState) -> AppState:
        return _with_flag(state, "armed", self.track, self.position_after(state))
