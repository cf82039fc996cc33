"""Stereo tracks with EQ and compressor into eight buses, against the same mix in pedalboard and numpy."""

import pickle
import time

import numpy as np
import pedalboard

from dp.audio.core import lib
from dp.state.snapshot import snapshot
from tests.support.mixing import MixerRig, large_mixer
from tests.support.rack import after
from tests.support.sound import RATE

BLOCK, BUSES = 128, 8
AUDIO = np.random.default_rng(0).normal(0, 0.1, (BLOCK, 8)).astype(np.float32)


class PythonMix:
    def __init__(self, tracks):
        self.boards = [
            pedalboard.Pedalboard(
                [
                    pedalboard.LowShelfFilter(120, 2),
                    *(pedalboard.PeakFilter(hz, 2) for hz in (250, 800, 3000, 6000)),
                    pedalboard.HighShelfFilter(8000, 2),
                    pedalboard.Compressor(-20, 3, 8, 120),
                ]
            )
            for _ in range(tracks)
        ]

    def __call__(self):
        pairs, buses = AUDIO.T.reshape(4, 2, BLOCK).copy(), np.zeros((BUSES, 2, BLOCK), np.float32)
        for n, board in enumerate(self.boards):
            buses[n % BUSES] += 0.1 * board(pairs[n % 4], RATE, reset=False)
        return buses.sum(axis=0).clip(-1, 1)


def shares_of_period(callback, count):
    ends = [time.perf_counter()]
    for _ in range(count):
        callback()
        ends.append(time.perf_counter())
    return np.diff(ends)[count // 4 :] * RATE / BLOCK


def ms_until_heard(desk, action, **params):
    desk.follow(snapshot(desk.state))
    started = time.perf_counter()
    as_sent = pickle.loads(pickle.dumps(snapshot(after(desk.state, action, **params))))
    desk.core.submit(next(desk.planner.programs(as_sent)))
    return 1000 * (time.perf_counter() - started)


def report(tracks):
    state, out = large_mixer(tracks, BUSES), np.empty_like(AUDIO)
    baseline = np.median(shares_of_period(PythonMix(tracks), 100))
    print(f"{tracks} tracks. pedalboard and numpy: {baseline:.0%} of the period")
    for name, sharing in {"one thread": lib.DP_SHARE_NEVER, "as dp chooses": lib.DP_SHARE_IF_FASTER}.items():
        desk = MixerRig(state, sharing)
        shares = shares_of_period(lambda core=desk.core: core.process(AUDIO, out, BLOCK), 1000)
        median, helped = np.median(shares), desk.planner.mixer.stages.helped
        print(
            f"  dp, {name:13}: {median:.1%}, p99 {np.percentile(shares, 99):.0%}; {median / baseline:.3f} of the "
            f"baseline; {1e6 * median * BLOCK / RATE / tracks:.1f} us a track" + "; with workers" * helped
        )
    edit = np.median([ms_until_heard(desk, "set_track_gain", track=3, value=-step) for step in range(15)])
    panic = np.median([ms_until_heard(desk, "panic_mute") for _ in range(15)])
    print(f"  from an action to its program: an edit {edit:.1f} ms, panic {panic:.1f} ms, {panic / edit:.2f} of it")


if __name__ == "__main__":
    for count in (64, 160, 320, 640):
        report(count)
