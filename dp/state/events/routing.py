"""What joins the mixer's tracks to each other, and to the outputs."""

from typing import Any, TypeVar

from attrs import evolve

from dp.state.codec import Name, shown
from dp.state.edits import given, switched, track_of, with_mixer, with_track, with_tracks
from dp.state.event import Action, RefusedError, event
from dp.state.faders import GAIN, Fader, FaderAction
from dp.state.mixer import (
    MOST_INPUTS,
    MOST_TRACKS,
    AttackMs,
    DepthDb,
    Duck,
    EffectIndex,
    Feed,
    GainDb,
    Input,
    Pan,
    ReleaseMs,
    Send,
    Tap,
    ThresholdDb,
    TrackId,
    input_fields,
)
from dp.state.model import AppState
from dp.state.switches import Switch, SwitchAction

T = TypeVar("T")
MOST_FEEDS = 128


def _rewired(state: AppState, track: int, **changes: Any) -> AppState:
    state = with_track(state, track, **changes)
    return with_tracks(state, state.setup.mixer.tracks)


def _with_member(items: tuple[T, ...], item: T, wanted: bool | None) -> tuple[T, ...]:
    if switched(item in items, wanted):
        return items if item in items else (*items, item)
    return tuple(other for other in items if other != item)


def _with_feed(feeds: tuple[str, ...], feed: str, wanted: bool | None) -> tuple[str, ...]:
    if len(feeds := _with_member(feeds, feed, wanted)) > MOST_FEEDS:
        raise RefusedError(f"one bus can feed at most {MOST_FEEDS} outputs")
    return feeds


def _find_send(state: AppState, track: int, to: int, name: str) -> Send | None:
    return next((send for send in track_of(state, track).sends if (send.to, send.name) == (to, name)), None)


def send_of(state: AppState, track: int, to: int, name: str = "") -> Send:
    if not (send := _find_send(state, track, to, name)):
        if name:
            raise RefusedError(f"track {track} has no send to track {to} called {shown(name)}")
        if names := ", ".join(shown(other.name) for other in track_of(state, track).sends if other.to == to):
            raise RefusedError(f"give the name of track {track}'s send to track {to}: {names}")
        raise RefusedError(f"track {track} has no send to track {to}")
    return send


def _with_send(state: AppState, track: int, old: Send | None, new: Send) -> AppState:
    sends = track_of(state, track).sends
    if old:
        return with_track(state, track, sends=tuple(new if send is old else send for send in sends))
    if len(sends) >= MOST_TRACKS:
        raise RefusedError(f"a track has at most {MOST_TRACKS} sends")
    return _rewired(state, track, sends=(*sends, new))


@event("connect_input")
class ConnectInput(SwitchAction):
    """Add an input to those that an audio track sums, or take it away. It toggles unless `enabled` is given."""

    permission = "edit"
    track: TrackId
    input: Input
    enabled: bool | None = None

    def switch(self) -> Switch:
        return Switch(
            f"input {self.input} to track {self.track}",
            lambda state: self.input in track_of(state, self.track).inputs,
            silent_when=False,
        )

    def apply(self, state: AppState) -> AppState:
        if not self.input:
            raise RefusedError("name an input. To take them all away, give set_track an empty one")
        if len(inputs := _with_member(track_of(state, self.track).inputs, self.input, self.enabled)) > MOST_INPUTS:
            raise RefusedError(f"a track has at most {MOST_INPUTS} inputs")
        return _rewired(state, self.track, **input_fields(inputs))


@event("connect_track")
class ConnectTrack(SwitchAction):
    """Connect a track to the bus `to`, or disconnect it. It toggles unless `enabled` is given."""

    permission = "edit"
    track: TrackId
    to: TrackId
    enabled: bool | None = None

    def switch(self) -> Switch:
        return Switch(
            f"track {self.track} to track {self.to}",
            lambda state: self.to in track_of(state, self.track).outputs,
            silent_when=False,
        )

    def apply(self, state: AppState) -> AppState:
        outputs = _with_member(track_of(state, self.track).outputs, self.to, self.enabled)
        return _rewired(state, self.track, outputs=outputs)


@event("feed_output")
class FeedOutput(SwitchAction):
    """Play a track on output, virtual, monitor, receiver, recorder, uxd, or channels such as 3-4. It toggles."""

    permission = "edit"
    track: TrackId
    to: Feed
    enabled: bool | None = None

    def switch(self) -> Switch:
        return Switch(
            f"track {self.track} to output {self.to}",
            lambda state: self.to in track_of(state, self.track).feeds,
            silent_when=False,
        )

    def apply(self, state: AppState) -> AppState:
        return with_track(state, self.track, feeds=_with_feed(track_of(state, self.track).feeds, self.to, self.enabled))


@event("feed_solo")
class FeedSolo(Action):
    """Choose an output that plays the solo bus, in place of its mix, while a track is soloed. It toggles."""

    permission = "edit"
    to: Feed
    enabled: bool | None = None

    def apply(self, state: AppState) -> AppState:
        return with_mixer(state, solo_feeds=_with_feed(state.setup.mixer.solo_feeds, self.to, self.enabled))


@event("set_send")
class SetSend(Action):
    """Add a send to the bus `to`, or change it. With `tap` after_effect, `effect` is the place in the chain.

    Each `name` is another send to that bus, and `rename` changes it.
    """

    permission = "edit"
    track: TrackId
    to: TrackId
    gain_db: GainDb | None = None
    pan: Pan | None = None
    tap: Tap | None = None
    effect: EffectIndex | None = None
    name: Name = ""
    rename: Name | None = None

    def apply(self, state: AppState) -> AppState:
        old = _find_send(state, self.track, self.to, self.name)
        if self.rename is not None and self.rename != self.name and _find_send(state, self.track, self.to, self.rename):
            raise RefusedError("another send to that bus has that name")
        changes = given(gain_db=self.gain_db, pan=self.pan, tap=self.tap, effect=self.effect, name=self.rename)
        return _with_send(state, self.track, old, evolve(old or Send(self.to, name=self.name), **changes))

    def gesture(self) -> str:
        return "" if self.pan is None else f"send pan {self.track} {self.to} {self.name}".rstrip()


@event("set_send_gain")
class SetSendGain(FaderAction):
    """Set the level of a send that exists, in dB. At -60 it is silent."""

    permission = "operate"
    track: TrackId
    to: TrackId
    value: GainDb
    name: Name = ""

    def fader(self, state: AppState) -> Fader:
        return Fader(GAIN, send_of(state, self.track, self.to, self.name).gain_db)

    def apply(self, state: AppState) -> AppState:
        old = send_of(state, self.track, self.to, self.name)
        return _with_send(state, self.track, old, evolve(old, gain_db=self.value))

    def gesture(self) -> str:
        return f"send {self.track} {self.to} {self.name}".rstrip()


@event("remove_send")
class RemoveSend(Action):
    """Remove a send."""

    permission = "edit"
    track: TrackId
    to: TrackId
    name: Name = ""

    def apply(self, state: AppState) -> AppState:
        gone, sends = send_of(state, self.track, self.to, self.name), track_of(state, self.track).sends
        return with_track(state, self.track, sends=_with_member(sends, gone, False))


@event("duck_track")
class DuckTrack(Action):
    """Turn a track down by `depth_db` while the track `by` is over the threshold."""

    permission = "edit"
    track: TrackId
    by: TrackId
    threshold_db: ThresholdDb | None = None
    depth_db: DepthDb | None = None
    attack_ms: AttackMs | None = None
    release_ms: ReleaseMs | None = None

    def apply(self, state: AppState) -> AppState:
        changes = given(**self.params())
        old = track_of(state, changes.pop("track")).duck
        return _rewired(state, self.track, duck=evolve(old or Duck(self.by), **changes))

    def gesture(self) -> str:
        return f"duck {self.track} {self.by}"


@event("stop_ducking")
class StopDucking(Action):
    """Stop ducking a track."""

    permission = "edit"
    track: TrackId

    def apply(self, state: AppState) -> AppState:
        return with_track(state, self.track, duck=None)
