import numpy as np
import pytest

from dp.audio.offline import SETTLE_S
from tests.support.rack import process, with_effects
from tests.support.sound import RATE, db, noise, silence, tone


def impulse(seconds, rate=RATE):
    audio = silence(seconds, rate)
    audio[0] = 0.5
    return audio


def test_the_delay_repeats_on_time():
    heard = process(with_effects("delay", time_ms=10, feedback=50, damping=0, mix=50), impulse(0.04))
    expected = silence(0.04)
    expected[::480] = [[0.25], [0.25], [0.125], [0.0625]]
    assert np.array_equal(heard, expected)


@pytest.mark.parametrize(("rate", "decay_s"), [(8000, 3), (48000, 1), (192000, 0.5)])
def test_the_reverb_falls_60_db_in_its_decay_time(rate, decay_s):
    heard = process(with_effects("reverb", mix=100, decay_s=decay_s, damping=0), impulse(decay_s, rate), rate)
    remaining = np.cumsum(heard[::-1, 0].astype(float) ** 2)[::-1]
    start, end = (np.argmax(remaining < remaining[0] * 10 ** (-fall / 10)) for fall in (5, 35))
    assert 2 * (end - start) / rate == pytest.approx(decay_s, rel=0.1)
    assert db(heard) == pytest.approx(db(impulse(decay_s, rate)), abs=2)
    assert abs(np.corrcoef(heard.T)[0, 1]) < 0.2


def test_pre_delay_moves_the_tail_and_damping_dulls_it():
    def tail(**values):
        return process(with_effects("reverb", mix=100, **values), impulse(0.3))

    assert np.array_equal(tail(pre_delay_ms=110)[4800:], tail(pre_delay_ms=10)[:-4800])
    assert db(np.diff(tail(damping=100), axis=0)) < db(np.diff(tail(damping=0), axis=0)) - 15


def test_the_chorus_is_a_delay_that_follows_a_sine():
    heard = process(with_effects("chorus", rate_hz=2, delay_ms=10, depth=50, mix=100), tone(0.5, 500))
    # The sweep has run since the rack was started, through its settling time.
    seconds = np.arange(len(heard))[:, None] / RATE
    delay = 0.01 * (1 + 0.5 * np.sin(2 * np.pi * (2 * (seconds + SETTLE_S) + np.array([0, 0.25]))))
    assert db((heard - 0.2 * np.sin(2 * np.pi * 500 * (seconds - delay)))[1000:]) < -90


def test_the_chorus_flanges():
    heard = process(with_effects("chorus", delay_ms=0.5, depth=0, feedback=-80, mix=100), impulse(0.01))
    assert heard[24:120:24, 0] == pytest.approx(0.3 * (-0.8) ** np.arange(4), abs=1e-4)


@pytest.mark.parametrize("width", [0, 100, 200])
def test_width_scales_the_difference_between_the_sides(width):
    audio = np.stack([noise(0.1)[:, 0], noise(0.1, seed=2)[:, 0]], axis=1)
    mid = audio.mean(axis=1, keepdims=True)
    heard = process(with_effects("widener", width=width, spread=0), audio)
    assert np.allclose(heard, mid + (audio - mid) * width / 100, atol=1e-6)


def test_spread_widens_a_mono_voice_and_cancels_in_mono():
    heard = process(with_effects("widener", width=100, spread=50), noise(0.5))
    assert db(np.diff(heard) / 2) == pytest.approx(db(noise(0.5)) - 6, abs=0.5)
    assert np.allclose(heard.mean(axis=1), noise(0.5)[:, 0], atol=1e-6)
