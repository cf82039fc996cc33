"""Echo Cancellation against SpeexDSP's canceller, both with a 300 ms tail. It needs libspeexdsp."""

import collections
import ctypes
import ctypes.util
import time

import numpy as np

from dp.audio.core import Bus, Core, Node
from dp.audio.ports import device_port
from tests.support.room import echo_of, excess_db, talk
from tests.support.sound import RATE, db, noise, stereo

HOP, TAIL, SET_SAMPLING_RATE = 480, 14400, 24
SECONDS, ALONE, BOTH = 30, slice(10 * RATE, 20 * RATE), slice(20 * RATE, 30 * RATE)


def timed(step, *signals):
    """Calls `step` on each hop of the signals. Returns the microseconds that each took."""
    hops = list(zip(*(np.split(signal, len(signal) // HOP) for signal in signals), strict=True))
    ends = [time.thread_time()]
    for hop in hops:
        step(*hop)
        ends.append(time.thread_time())
    return 1e6 * np.diff(ends)


def speex(microphone, played):
    library, sides = ctypes.CDLL(ctypes.util.find_library("speexdsp")), 1 + bool(np.diff(played).any())
    library.speex_echo_state_init_mc.restype = ctypes.c_void_p
    state = ctypes.c_void_p(library.speex_echo_state_init_mc(HOP, TAIL, 1, sides))
    library.speex_echo_ctl(state, SET_SAMPLING_RATE, ctypes.byref(ctypes.c_int(RATE)))
    heard, reference = (np.int16(32767 * signal.clip(-1, 1)) for signal in (microphone[:, 0], played[:, :sides]))
    out = np.empty_like(heard)
    costs = timed(lambda *hop: library.speex_echo_cancellation(state, *(a.ctypes for a in hop)), heard, reference, out)
    return stereo(out / 32767), costs


def dp(microphone, played):
    core, voice, reference, out = Core(RATE, 4, 2), Bus(), Bus(), np.empty_like(microphone)
    core.submit(
        [
            *device_port("capture", RATE, (1, 2))(voice),
            *device_port("capture", RATE, (3, 4))(reference),
            Node("echo_canceller", RATE).on(voice, reference),
            *device_port("playback", RATE, (1, 2))(voice),
        ]
    )
    return out, timed(lambda source, sink: core.process(source, sink, HOP), np.hstack([microphone, played]), out)


def loudest_moments(trials=20):
    """Prints how far the worst 20 ms rises over the microphone when the echo changes, 9 to 10 s into a call."""
    rng, seconds, latency, results = np.random.default_rng(0), 12, RATE // 100, collections.defaultdict(list)
    for seed in range(trials):
        played, voice = (np.roll(talk(seconds, part), rng.integers(seconds * RATE), 0) for part in ((0, 2, 4), (1, 3)))
        voice[: 8 * RATE] = 0
        voice = rng.uniform(0.2, 1) * voice + noise(seconds, 3e-4)
        before = np.arange(len(played))[:, None] < rng.uniform(9, 10) * RATE
        echo, ringing = echo_of(played, seed=seed), echo_of(played * before, seed=seed)
        changes = {
            "Both talk": echo,
            "Unplugged": echo * before,
            "Muted": ringing * echo[: 8 * RATE].std() / ringing[: 8 * RATE].std(),
            "14 dB quieter": echo * np.where(before, 1, 0.2),
            "Another room": np.where(before, echo, echo_of(played, 42, seed=seed + trials)),
        }
        for change, changed in changes.items():
            microphone = np.float32(voice + changed)
            sounds = dp(microphone, played)[0][latency:], microphone[:-latency], voice[:-latency]
            results[change].append(excess_db(*(sound[8 * RATE :] for sound in sounds)))
        results["Learning"].append(excess_db(*(sound[: 8 * RATE] for sound in sounds)))
    for change, excess in results.items():
        print(f"{change:16} louder by {np.median(excess):4.1f} dB in the median trial, {max(excess):4.1f} dB at worst")


def main():
    played, voice, other = talk(SECONDS, (0, 2, 4)), talk(SECONDS, (1, 3)), talk(SECONDS, (4, 0))
    voice[: BOTH.start] = 0
    voice += noise(SECONDS, 1e-4)
    cases = {
        "One clock": (played, echo_of(played)),
        "120 ppm apart": (played, echo_of(played, ppm=120)),
        "500 ms, 200 ppm": (played, echo_of(played, 500, 200)),
        "Stereo speakers": (np.stack([played[:, 0], other[:, 0]], 1), echo_of(played) + echo_of(other, 42, seed=1)),
    }
    cancellers = {"SpeexDSP": speex, "dp": dp}
    # SpeexDSP high-passes the microphone, which must not count as echo that is left.
    clean = {name: cancel(voice, 0 * played)[0] for name, cancel in cancellers.items()}
    for case, (reference, echo) in cases.items():
        results = {name: cancel(voice + echo, reference) for name, cancel in cancellers.items()}
        for name, (out, costs) in results.items():
            alone, both = (db(echo[span]) - db((out - clean[name])[span]) for span in (ALONE, BOTH))
            print(
                f"{case:16} {name:9} removes {alone:3.0f} dB, and {both:3.0f} dB under the voice; "
                f"{costs.mean():4.0f} µs a hop, {costs.mean() / results['SpeexDSP'][1].mean():.2f} of the baseline; "
                f"p99 {np.percentile(costs, 99):.0f} µs"
            )


if __name__ == "__main__":
    main()
    loudest_moments()
