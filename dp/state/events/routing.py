"""What joins the mixer's tracks to each other, and to the outputs."""

from typing import Any, TypeVar

from attrs import evolve

from dp.state.edits import given, switched, track_of, with_mixer, with_track, with_tracks
from dp.state.event import Action, RefusedError, event
from dp.state.faders import GAIN, Fader, FaderAction
from dp.state.mixer import (
    AttackMs,
    DepthDb,
    Duck,
    EffectIndex,
    Feed,
    GainDb,
    Pan,
    ReleaseMs,
    Send,
    Tap,
    ThresholdDb,
    TrackId,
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


def send_of(state: AppState, track: int, to: int) -> Send:
    for send in track_of(state, track).sends:
        if send.to == to:
            return send
    raise RefusedError(f"track {track} has no send to track {to}")


def _with_send(state: AppState, track: int, new: Send) -> AppState:
    sends = {send.to: send for send in (*track_of(state, track).sends, new)}
    return with_track(state, track, sends=tuple(sends.values()))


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
    """Add a send to the bus `to`, or change it. With `tap` after_effect, `effect` is the place in the chain."""

    permission = "edit"
    track: TrackId
    to: TrackId
    gain_db: GainDb | None = None
    pan: Pan | None = None
    tap: Tap | None = None
    effect: EffectIndex | None = None

    def apply(self, state: AppState) -> AppState:
        old = next((send for send in track_of(state, self.track).sends if send.to == self.to), None)
        changes = given(gain_db=self.gain_db, pan=self.pan, tap=self.tap, effect=self.effect)
        state = _with_send(state, self.track, evolve(old or Send(self.to), **changes))
        return state if old else with_tracks(state, state.setup.mixer.tracks)

    def gesture(self) -> str:
        return "" if self.pan is None else f"send pan {self.track} {self.to}"


@event("set_send_gain")
class SetSendGain(FaderAction):
    """Set the level of a send that exists, in dB. At -60 it is silent."""

    permission = "operate"
    track: TrackId
    to: TrackId
    value: GainDb

    def fader(self, state: AppState) -> Fader:
        return Fader(GAIN, send_of(state, self.track, self.to).gain_db)

    def apply(self, state: AppState) -> AppState:
        return _with_send(state, self.track, evolve(send_of(state, self.track, self.to), gain_db=self.value))

    def gesture(self) -> str:
        return f"send {self.track} {self.to}"


@event("remove_send")
class RemoveSend(Action):
    """Remove a send."""

    permission = "edit"
    track: TrackId
    to: TrackId

    def apply(self, state: AppState) -> AppState:
        gone, sends = send_of(state, self.track, self.to), track_of(state, self.track).sends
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
