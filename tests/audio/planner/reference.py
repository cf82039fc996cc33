"""The mixer in plain numpy, on whole signals. It has no ramps, and knows two effects."""

import functools

import numpy as np

LIMITER_LATENCY = 48  # Below its ceiling, the limiter is only a delay.


def delayed(signal, frames):
    assert frames >= 0
    return np.concatenate([np.zeros((frames, 2)), signal])[: len(signal)]


def faded(signal, gain_db, pan):
    return signal * (10 ** (gain_db / 20) if gain_db > -60 else 0) * [min(1, 1 - pan), min(1, 1 + pan)]


def reference_mix(state, audio):
    """Works with no latency at all, and delays the result once, by the longest path."""
    tracks = {track.id: track for track in state.setup.mixer.tracks}
    muted = {*state.desk.muted, *[1] * state.input_muted}

    def chain(id):
        return state.setup.chain if id == 1 else tracks[id].chain

    def sends_to(id):
        for source in tracks.values():
            if id in source.outputs:
                yield source.id, "post_fader", 0, 0
            for send in source.sends:
                if send.to == id:
                    place = {"pre_chain": 0, "after_effect": send.effect + 1, "pre_fader": 99}
                    yield source.id, place.get(send.tap, send.tap), send.gain_db, send.pan

    @functools.cache
    def latency(id, place):
        effects = chain(id) if place == "post_fader" else chain(id)[:place]
        own = sum(LIMITER_LATENCY for effect in effects if effect.kind == "limiter" and not effect.bypassed)
        return own + max((latency(source, at) for source, at, *_ in sends_to(id)), default=0)

    @functools.cache
    def summed(id):
        track, signal = tracks[id], np.zeros((len(audio), 2))
        if channels := [int(n) - 1 for n in ("1-2" if id == 1 else track.input).split("-") if n]:
            signal += audio[:, [channels[0], channels[-1]]]
        for source, place, gain_db, pan in sends_to(id):
            signal += faded(leaving(source, place), gain_db, pan)
        if track.mono:
            signal[:] = signal.mean(axis=1, keepdims=True)
        return -signal if track.inverted else signal

    def leaving(id, place):
        track, signal = tracks[id], summed(id) * (id not in muted)
        for effect in chain(id) if place == "post_fader" else chain(id)[:place]:
            signal = signal * 10 ** (effect.values.get("gain_db", 0) * (not effect.bypassed) / 20)
        if place == "post_fader":
            signal = faded(signal, track.gain_db, track.pan)
        return delayed(signal, round(track.delay_ms * 48))

    result, longest = np.zeros(audio.shape), max(latency(id, "post_fader") for id in tracks)
    for track in tracks.values():
        for feed in track.feeds:
            signal = delayed(leaving(track.id, "post_fader"), longest)
            if feed.isdecimal():
                result[:, int(feed) - 1] += signal.mean(axis=1)
            elif feed == "output" or "-" in feed:
                first = 0 if feed == "output" else int(feed[0]) - 1
                result[:, first : first + 2] += signal
    return result
