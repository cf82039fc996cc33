"""The mixer as the engine sees it: no bypassed effects, and every output resolved to the tracks that it sums."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple, cast

from attrs import evolve, frozen

from dp.state.devices import uxd_address
from dp.state.edits import chain_of, changed
from dp.state.microphone_uses import takes_the_microphone
from dp.state.mixer import MICROPHONE, Send, Tap, Track, channels_in
from dp.state.model import AppState
from dp.state.outputs import CHECK, OUTPUTS, SPECTRUM, Kind, Output


class Contribution(NamedTuple):
    """What one track gives to one output."""

    track: int
    tap: Tap
    side: int | None = None  # For a single device channel: 0 or 1 within its pair.


@frozen
class Mix:
    tracks: tuple[Track, ...]
    muted: frozenset[int]
    feeds: Mapping[Output, tuple[Contribution, ...]]
    soloed: frozenset[int] = frozenset()


def _output_of(feed: str) -> tuple[Output, int | None]:
    """Returns the output that a feed names, and the side of its pair if the feed is a single device channel.

    Device channels are grouped in pairs, so that each channel passes through exactly one Safety Guard.
    """
    if channels := channels_in(feed):
        side = (channels[0] - 1) % 2
        return Output("channels", channels[0] - side), side if len(channels) == 1 else None
    if (address := uxd_address(feed)) is not None:
        return Output("uxd", address), None
    return Output(cast(Kind, feed)), None


def _as_played(state: AppState, track: Track) -> Track:
    whole = chain_of(state, track.id) if track.id == MICROPHONE else track.chain
    bypassed = track.id == MICROPHONE and state.setup.master_bypass
    chain = () if bypassed else tuple(effect for effect in whole if effect.plays)
    ahead = state.preferences.speakers.ahead_of(chain) if track.id == MICROPHONE else ()
    if chain == track.chain == whole and not ahead:
        return track

    def placed(send: Send) -> Send:
        if send.tap != "after_effect":
            return send
        before = len(ahead) + sum(effect in chain for effect in whole[: send.effect + 1])
        return evolve(send, effect=before - 1) if before else evolve(send, tap="pre_chain")

    return changed(track, {"chain": ahead + chain, "sends": tuple(map(placed, track.sends))})


def microphone_tracks(state: AppState) -> set[int]:
    """The microphone's own track, and any other that takes the same device and channels."""
    devices, available = state.devices_in_use, state.status.available
    tracks = state.setup.mixer.tracks
    return {
        MICROPHONE,
        *(t.id for t in tracks if any(takes_the_microphone(each, devices, available) for each in t.inputs)),
    }


def _feeds(state: AppState) -> dict[Output, tuple[Contribution, ...]]:
    mixer, desk = state.setup.mixer, state.desk
    by_feed: dict[str, list[tuple[int, Tap]]] = defaultdict(list)
    for track in mixer.tracks:
        for feed in track.feeds:
            by_feed[feed].append((track.id, "post_fader"))
    if soloed := [track.id for track in mixer.tracks if track.id in desk.soloed]:
        taken = {channel for feed in mixer.solo_feeds for channel in channels_in(feed)}
        by_feed = {feed: tracks for feed, tracks in by_feed.items() if taken.isdisjoint(channels_in(feed))}
        by_feed |= {feed: [(id, "pre_fader") for id in soloed] for feed in mixer.solo_feeds}

    feeds: dict[Output, tuple[Contribution, ...]] = dict.fromkeys(
        (SPECTRUM, CHECK), (Contribution(MICROPHONE, "pre_fader"),)
    )
    for feed, tracks in by_feed.items():
        output, side = _output_of(feed)
        feeds[output] = (*feeds.get(output, ()), *(Contribution(id, tap, side) for id, tap in tracks))
    for track in mixer.tracks:
        if state.recording and track.id in desk.armed:
            feeds[Output("stem", track.id)] = (Contribution(track.id, "pre_fader"),)
    for kind, row in OUTPUTS.items():
        if row.copies and Output(row.copies) in feeds:
            feeds[Output(kind)] = feeds[Output(row.copies)]
    return feeds


def mix_of(state: AppState) -> Mix | None:
    if not state.desk.enabled or state.status.keys.alone:
        return None
    muted = frozenset(state.desk.muted) | (microphone_tracks(state) if state.input_muted else set())
    tracks = tuple(_as_played(state, track) for track in state.setup.mixer.tracks)
    return Mix(tracks, muted, _feeds(state), frozenset(state.desk.soloed))
