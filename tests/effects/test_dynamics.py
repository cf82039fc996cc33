import numpy as np
import pytest
from scipy import signal

from dp.audio.core import Bus, Core, Node, ffi
from tests.support.rack import Rack, process, with_effects
from tests.support.sound import RATE, db, noise, silence, stereo, tone


def steady(seconds, level_db, rate=RATE):
    """A square wave, whose level is the same however it is measured."""
    return stereo(10 ** (level_db / 20) * np.resize([1, 1, -1, -1], round(seconds * rate)))


@pytest.mark.parametrize("rate", [8000, 44100, 192000])
@pytest.mark.parametrize(("level_db", "reduction_db"), [(-40, 0), (-20, 0.75), (-8, 9)])
def test_the_compressor_follows_its_curve(rate, level_db, reduction_db):
    rack = Rack(with_effects("compressor", threshold_db=-20, ratio=4, knee_db=8, makeup_db=2), rate, 4096)
    heard = rack.render(steady(0.2, level_db, rate))
    assert db(heard[-100:]) == pytest.approx(level_db - reduction_db + 2, abs=0.01)
    assert rack.reading(0, "reduction_db") == pytest.approx(reduction_db, abs=0.01)


def test_attack_and_release_are_time_constants():
    rack = Rack(with_effects("compressor", threshold_db=-30, ratio=2, attack_ms=20, release_ms=1000))
    rack.render(steady(0.02, -10))
    assert rack.reading(0, "reduction_db") == pytest.approx(10 * (1 - 1 / np.e), abs=0.1)
    rack.render(silence(1))
    assert rack.reading(0, "reduction_db") == pytest.approx(10 / np.e, abs=0.1)


@pytest.mark.parametrize(("music", "voice", "gain_db"), [(0.001, 0.5, -12), (0.5, 0, 0)])
def test_a_side_chain_alone_decides_the_ducking(music, voice, gain_db):
    core, bus, side_chain = Core(RATE, 0, 0), Bus(), Bus()
    args = {"threshold_db": -40, "ratio": 10, "range_db": 12, "attack_s": 0.001, "release_s": 0.1}
    core.submit([Node("compressor", RATE).on(bus, side_chain, **args)])
    samples, key = (np.frombuffer(ffi.buffer(each.pointer.channel), np.float32) for each in (bus, side_chain))
    key[:] = voice
    for _ in range(10):
        samples[:] = music
        core.process(silence(0), silence(0), 256)
    assert db(samples) - db(music) == pytest.approx(gain_db, abs=0.01)


def test_the_gate_opens_holds_and_closes():
    rack = Rack(with_effects("gate", threshold_db=-40, range_db=30, hold_ms=100, release_ms=50))
    assert db(rack.render(steady(0.1, -42))) == pytest.approx(-72, abs=0.01)
    assert np.array_equal(rack.render(steady(0.1, -30))[100:], steady(0.1, -30)[100:])
    assert db(rack.render(steady(0.3, -42))) == pytest.approx(-42, abs=0.01), "hysteresis"
    assert db(rack.render(steady(0.1, -60))) == pytest.approx(-60, abs=0.01), "hold"
    assert db(rack.render(steady(0.1, -60))[-1000:]) == pytest.approx(-90, abs=0.01)
    assert rack.reading(0, "reduction_db") == pytest.approx(30, abs=0.01)


def test_the_de_esser_takes_an_s_and_leaves_the_vowel_under_it():
    vowel, hiss = tone(0.2, 300), tone(0.2, 10000)
    assert db(process(with_effects("de_esser"), vowel) - vowel) < -100
    rack = Rack(with_effects("de_esser"))
    heard = rack.render(vowel + hiss)
    change = np.fft.rfft(heard[-4800:, 0])[[30, 1000]] / np.fft.rfft((vowel + hiss)[-4800:, 0])[[30, 1000]]
    assert 20 * np.log10(np.abs(change)) == pytest.approx([0, -8.3], abs=0.5)
    assert rack.reading(0, "reduction_db") == pytest.approx(9, abs=0.1)


def test_the_limiter_holds_true_peaks_and_passes_quiet_sound():
    rack = Rack(with_effects("limiter", gain_db=18, ceiling_db=-6))
    heard = rack.render(signal.resample_poly(noise(0.3, 0.1, 32000), 3, 2))
    assert 20 * np.log10(np.abs(signal.resample_poly(heard, 8, 1)).max()) == pytest.approx(-6, abs=0.15)
    assert rack.reading(0, "reduction_db") > 6
    assert np.allclose(process(with_effects("limiter"), tone(0.1)), tone(0.1), atol=1e-6)
