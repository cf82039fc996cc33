import numpy as np
import pytest
from scipy import signal

from tests.support.rack import Rack, process, with_effects
from tests.support.sound import RATE, db, fan, loudness, noise, silence, speech, stereo, tone


def reading(lufs, rate=RATE):
    return np.concatenate([part for n in range(5) for part in (speech(n, lufs, rate), silence(0.5, rate))])


@pytest.mark.parametrize(
    ("given", "target", "rate"),
    [(-35, -15, 48000), (-12, -24, 48000), (-26, -15, 16000), (-26, -20, 44100), (-20, -11, 48000)],
)
def test_speech_reaches_the_target(given, target, rate):
    heard = process(with_effects("auto_gain", target_lufs=target), reading(given, rate), rate)
    assert loudness(heard[4 * rate :], rate) == pytest.approx(target, abs=1)


@pytest.mark.parametrize("rate", [16000, 48000, 192000])
@pytest.mark.parametrize("hz", [50, 1000, 6000])
def test_its_loudness_meter_agrees_with_pyloudnorm(hz, rate):
    rack, audio = Rack(with_effects("auto_gain"), rate), tone(1, hz, 0.1, rate)
    rack.render(audio)
    assert rack.reading(0, "loudness_lufs") == pytest.approx(loudness(audio, rate), abs=0.2)


def test_it_follows_a_speaker_who_moves_away_and_back():
    heard = process(with_effects("auto_gain"), np.concatenate([reading(-18), reading(-34), reading(-18)]))
    for part in np.array_split(heard, 3):
        assert loudness(part[10 * RATE :]) == pytest.approx(-15, abs=1.5)


def test_it_boosts_no_further_than_allowed():
    heard = process(with_effects("auto_gain", max_gain_db=6), reading(-35))
    assert loudness(heard[4 * RATE :]) == pytest.approx(loudness(reading(-35)[4 * RATE :]) + 6, abs=0.1)


@pytest.mark.parametrize("room", [0, 0.001, 0.008])
def test_it_holds_through_a_long_pause_and_the_next_word_does_not_burst(room):
    rack = Rack(with_effects("auto_gain"), block=4096)
    rack.render(reading(-22) + fan(len(reading(-22)) / RATE, room))
    before = rack.reading(0, "gain_db")
    rack.render(fan(60, room))
    assert rack.reading(0, "gain_db") == pytest.approx(before, abs=1)
    word = speech(0, -22)[: RATE // 2]
    assert db(rack.render(word)) - db(word) < before + 1


@pytest.mark.parametrize("rate", [16000, 48000])
@pytest.mark.parametrize("ceiling", [-1, -6])
def test_true_peaks_stay_under_the_ceiling(ceiling, rate):
    between_samples = stereo(np.sin(np.pi / 2 * np.arange(rate // 4) + np.pi / 4) * np.hanning(rate // 4) * 1.4)
    bursts = signal.resample_poly(noise(0.5, 1, rate * 5 // 6), 6, 5, axis=0)
    audio = np.concatenate([speech(lufs=-30, rate=rate), speech(lufs=-6, rate=rate), between_samples, bursts])
    heard = process(with_effects("auto_gain", target_lufs=-6, ceiling_db=ceiling), audio, rate)
    peak = 20 * np.log10(np.abs(signal.resample_poly(heard, 4, 1, axis=0)).max())
    assert ceiling - 0.5 < peak < ceiling + 0.15
