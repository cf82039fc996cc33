import numpy as np
import pytest

from dp.audio.core import Bus, Core, Node
from dp.audio.ports import device_port
from tests.support.rack import Rack, after, fresh_state, with_effects
from tests.support.sound import RATE, db, noise, speech, tone

BROKEN = np.float32([np.nan, np.inf, -np.inf, 1e38, -1e38, 1e-42])


def test_the_guard_alone_lets_no_nan_or_over_through():
    core, bus, audio = Core(RATE, 2, 2), Bus(), noise(0.5, 2)
    audio[100:106, 0] = BROKEN
    guard = Node("guard", RATE).on(bus, ceiling=0.5, trim=1)
    core.submit([*device_port("capture", RATE, (1, 2))(bus), guard, *device_port("playback", RATE, (1, 2))(bus)])
    heard = np.empty_like(audio)
    core.process(audio, heard, len(audio))
    assert np.abs(heard).max() == 0.5


@pytest.mark.parametrize(("enabled", "ceiling"), [(True, 10 ** (-6 / 20)), (False, 1)])
def test_it_acts_from_the_first_sample_and_lets_go(enabled, ceiling):
    state = after(with_effects(), "set_safety_limiter_ceiling", value=-6)
    rack = Rack(after(state, "safety_limiter_toggle", enabled=enabled))
    assert rack.render(np.full((1, 2), 4))[0, 0] == pytest.approx(ceiling)
    assert rack.planner.guard_reduction_db() == pytest.approx(20 * np.log10(4 / ceiling), abs=0.1)
    assert db(rack.render(tone(0.6))[-2400:] - tone(0.6)[-2400:]) < -90


def test_broken_input_does_not_poison_the_effects():
    audio = speech().copy()
    audio[1000:1006, 0] = BROKEN
    heard = Rack(fresh_state()).render(audio)
    assert np.abs(heard).max() < 1
    assert db(heard[RATE:]) > -35
