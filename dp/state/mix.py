"""The mixer as the engine is told it: no bypassed effects, and every way out resolved to what it plays."""

from collections.abc import Mapping

from attrs import evolve, frozen

from dp.state.edits import chain_of, changed
from dp.state.mixer import MICROPHONE, Send, Tap, Track, channels_in
from dp.state.model import AppState

# The names of ways out that only the mixer has.
CHANNELS, STEM = "channels", "track "


@frozen
class Mix:
    tracks: tuple[Track, ...]
    muted: frozenset[int]
    feeds: Mapping[str, tuple[tuple[int, Tap], ...]]  # For each way out, the tracks that it sums.


def _as_played(state: AppState, track: Track) -> Track:
    whole = chain_of(state, track.id) if track.id == MICROPHONE else track.chain
    bypassed = track.id == MICROPHONE and state.setup.master_bypass
    chain = () if bypassed else tuple(effect for effect in whole if not effect.bypassed)
    if chain == track.chain == whole:
        return track

    def placed(send: Send) -> Send:
        if send.tap != "after_effect":
            return send
        before = sum(effect in chain for effect in whole[: send.effect + 1])
        return evolve(send, effect=before - 1) if before else evolve(send, tap="pre_chain")

    return changed(track, {"chain": chain, "sends": tuple(map(placed, track.sends))})


def mix_of(state: AppState) -> Mix | None:
    mixer, desk = state.setup.mixer, state.desk
    if not desk.enabled or state.status.keys.alone:
        return None
    feeds: dict[str, tuple[tuple[int, Tap], ...]] = dict.fromkeys(["spectrum", "check"], ((MICROPHONE, "pre_fader"),))
    for track in mixer.tracks:
        for feed in track.feeds:
            feeds[feed] = (*feeds.get(feed, ()), (track.id, "post_fader"))
        if state.recording and track.id in desk.armed:
            feeds[f"{STEM}{track.id}"] = ((track.id, "pre_fader"),)
    if soloed := [track.id for track in mixer.tracks if track.id in desk.soloed]:
        taken = {channel for feed in mixer.solo_feeds for channel in channels_in(feed)}
        feeds = {feed: tracks for feed, tracks in feeds.items() if taken.isdisjoint(channels_in(feed))}
        feeds |= dict.fromkeys(mixer.solo_feeds, tuple((id, "pre_fader") for id in soloed))
    muted = frozenset(desk.muted) | ({MICROPHONE} if state.input_muted else set())
    return Mix(tuple(_as_played(state, track) for track in mixer.tracks), muted, feeds)
