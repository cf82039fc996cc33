import pytest
from scipy import signal

from tests.support.rack import process, with_effects
from tests.support.sound import db, noise


@pytest.mark.parametrize("rate", [16000, 44100, 192000])
def test_it_matches_scipys_butterworth(rate):
    audio = noise(0.5, rate=rate)
    heard = process(with_effects("filter", high_pass_hz=120, low_pass=1, low_pass_hz=5000), audio, rate)
    expected = audio
    for hz, kind in ((120, "highpass"), (5000, "lowpass")):
        expected = signal.sosfilt(signal.butter(2, hz, kind, fs=rate, output="sos"), expected, axis=0)
    assert db(heard - expected) - db(expected) < -110


def test_with_both_sections_off_it_is_a_wire():
    assert (process(with_effects("filter", high_pass=0), noise(0.1)) == noise(0.1)).all()
