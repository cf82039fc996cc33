"""Judges recordings. One track carries a sawtooth that counts frames, so a single missing frame shows."""

import numpy as np
import soundfile

from dp.audio.outputs.wav import FRAME_BYTES, HEADER_BYTES
from tests.support.sound import RATE, stereo

PERIOD, STEP = 100003, 2**-20  # A prime, so that no number of whole blocks is a whole number of teeth.
FADE = RATE // 10
SLACK = RATE // 2  # For the chain's delay, the fades, and what a killed engine had not yet written.


def counter(teeth):
    return stereo(np.tile(STEP * (1000 + np.arange(PERIOD)), teeth))


def read_whole(path, least, most, killed=False):
    """The left channel, without the silence at its ends. `least` and `most` are in frames."""
    samples, rate = soundfile.read(path, dtype="float32")
    spare = path.stat().st_size - HEADER_BYTES - len(samples) * FRAME_BYTES
    assert rate == RATE, f"its rate is {rate}"
    assert int.from_bytes(path.read_bytes()[HEADER_BYTES - 4 : HEADER_BYTES], "little") == len(samples) * FRAME_BYTES, (
        "it is shorter than its header says"
    )
    assert spare == 0 or killed, f"its header leaves out {spare} bytes"
    heard = np.trim_zeros(samples[:, 0])
    assert least - SLACK <= len(heard) <= most, f"it has {len(heard)} frames of sound, not {least} to {most}"
    return heard[FADE:-FADE]


def assert_no_hole(samples):
    blocks = samples[: len(samples) // 64 * 64].reshape(-1, 64)
    holes = np.flatnonzero(~blocks.any(axis=1))
    assert not len(holes), f"{64 * len(holes)} frames are silent, from {64 * holes[0] / RATE:.2f} s"


def assert_counts_on(samples):
    step = STEP * 10 ** (-0.3 / 20)  # After the headroom trim.
    jumps = np.rint(np.diff(samples.astype(float)) / step) % PERIOD
    breaks = np.flatnonzero(jumps != 1)
    assert not len(breaks), f"{len(breaks)} breaks, the first of {jumps[breaks[0]] - 1:.0f} frames at frame {breaks[0]}"
