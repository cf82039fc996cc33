import numpy as np
import pedalboard
import pytest
from scipy import signal

from dp.effects.eq import response_db
from tests.support.rack import process, with_effects
from tests.support.sound import RATE, db, noise, silence, tone

CURVE = {
    "low_db": 6,
    "peak1_db": -9,
    "peak1_q": 4,
    "peak2_db": 2,
    "peak3_db": 12,
    "high_hz": 3500,
    "high_db": -5,
}


def test_the_eq_matches_pedalboards_filters():
    reference = pedalboard.Pedalboard(
        [
            pedalboard.LowShelfFilter(120, 6, 0.5**0.5),
            pedalboard.PeakFilter(250, -9, 4),
            pedalboard.PeakFilter(800, 2, 1),
            pedalboard.PeakFilter(3000, 12, 1),
            pedalboard.HighShelfFilter(3500, -5, 0.5**0.5),
        ]
    )
    audio = noise(0.2)
    assert db(process(with_effects("eq", **CURVE), audio) - reference(audio, RATE)) - db(audio) < -60


@pytest.mark.parametrize("rate", [8000, 48000, 192000])
def test_the_drawn_curve_is_the_one_that_is_heard(rate):
    impulse = silence(0.5, rate)
    impulse[0] = 0.1
    spectrum = np.fft.rfft(process(with_effects("eq", **CURVE), impulse, rate)[:, 0] / 0.1)
    for hz in (0, 20, 120, 250, 1000, 3000, rate // 2):
        assert db(abs(spectrum[hz // 2])) == pytest.approx(response_db(CURVE, hz, rate), abs=0.01)


def test_a_flat_eq_is_a_wire():
    assert np.array_equal(process(with_effects("eq"), noise(0.1)), noise(0.1))


@pytest.mark.parametrize(("slope", "poles"), [(0, 1), (1, 2), (2, 4)])
def test_the_low_pass_matches_scipys_butterworth(slope, poles):
    expected = signal.sosfilt(signal.butter(poles, 900, fs=RATE, output="sos"), noise(0.1), axis=0)
    heard = process(with_effects("low_pass", cutoff_hz=900, slope=slope), noise(0.1))
    assert db(heard - expected) - db(expected) < -110


@pytest.mark.parametrize("slope", [1, 2])
def test_resonance_lifts_the_cutoff(slope):
    audio = tone(0.2, 1000, 0.01)
    heard = process(with_effects("low_pass", cutoff_hz=1000, slope=slope, resonance_db=18), audio)
    assert db(heard[-4800:]) - db(audio) == pytest.approx(18 - 3.01, abs=0.02)


def test_bitcrush_rounds_and_holds():
    audio = noise(0.1, 0.15)
    heard = process(with_effects("bitcrush", bits=4, downsample=3), audio)
    assert np.array_equal(heard, np.repeat(np.round(audio[::3] * 8) / 8, 3, axis=0))


def test_distortion_matches_pedalboards():
    heard = process(with_effects("distortion", drive_db=20, output_db=-20), noise(0.1))
    assert np.allclose(heard * 10, pedalboard.Distortion(20)(noise(0.1), RATE), atol=1e-5)


def test_gain_scales_and_inverts():
    assert np.allclose(process(with_effects("gain", gain_db=-20, invert=1), noise(0.1)), noise(0.1) / -10)
