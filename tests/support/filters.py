"""Reference filters in direct form, from Robert Bristow-Johnson's Audio EQ Cookbook and SciPy."""

import numpy as np
import pytest
from scipy import signal

from tests.support.rack import process
from tests.support.sound import RATE, silence


def cookbook(shape, hz, db=0, q=None, rate=RATE, octaves=None, slope=None):
    """Numerator and denominator."""
    if shape.endswith("_6"):
        return signal.butter(1, hz, shape.partition("_")[0], fs=rate)
    a, w = 10 ** (db / 40), 2 * np.pi * hz / rate
    sin, cos = np.sin(w), np.cos(w)
    if octaves:
        alpha = sin * np.sinh(np.log(2) / 2 * octaves * w / sin)
    else:
        alpha = sin / 2 * (np.sqrt((a + 1 / a) * (1 / slope - 1) + 2) if slope else 1 / q)
    if shape == "peak":
        return [1 + alpha * a, -2 * cos, 1 - alpha * a], [1 + alpha / a, -2 * cos, 1 - alpha / a]
    if shape.endswith("shelf"):
        side, beta = 1 if shape == "low_shelf" else -1, 2 * np.sqrt(a) * alpha
        zeros, poles = a + 1 - side * (a - 1) * cos, a + 1 + side * (a - 1) * cos
        return (
            a * np.array([zeros + beta, 2 * (side * (a - 1) - (a + 1) * cos), zeros - beta]),
            [poles + beta, -2 * (side * (a - 1) + (a + 1) * cos), poles - beta],
        )
    return {
        "low_pass": np.array([1, 2, 1]) * (1 - cos) / 2,
        "high_pass": np.array([1, -2, 1]) * (1 + cos) / 2,
        "band_pass": [alpha, 0, -alpha],
        "notch": [1, -2 * cos, 1],
    }[shape], [1 + alpha, -2 * cos, 1 - alpha]


def assert_response(state, filters, gain_db=0, rate=RATE):
    """The chain's measured response is that of the filters within 0.02 dB, wherever theirs is over -50 dB."""
    impulse, hz = silence(1, rate), np.geomspace(20, 20000, 300).round()
    impulse[rate // 20] = 0.01
    heard = np.abs(np.fft.rfft(process(state, impulse, rate)[:, 0].astype(float)))[hz.astype(int)] / 0.01
    wanted = np.prod([np.abs(signal.freqz(*each, hz, fs=rate)[1]) for each in filters], 0) * 10 ** (gain_db / 20)
    audible = wanted > 10 ** (-50 / 20)
    assert audible.sum() > 50
    assert 20 * np.log10(heard[audible] / wanted[audible]) == pytest.approx(0, abs=0.02)
