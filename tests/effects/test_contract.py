"""What holds for every built-in effect."""

import numpy as np
import pytest

from dp.effects.catalogue import BUILT_INS, CATALOGUE
from tests.support.rack import Rack, after, process, with_effects
from tests.support.sound import RATE, db, noise, silence, speech

every_effect = pytest.mark.parametrize("kind", BUILT_INS)


@every_effect
def test_defaults_are_in_range_and_positions_round_trip(kind):
    for parameter in CATALOGUE[kind].parameters:
        assert parameter.minimum <= parameter.default <= parameter.maximum
        assert parameter.from_position(parameter.to_position(parameter.default)) == pytest.approx(parameter.default)


@every_effect
@pytest.mark.parametrize("rate", [16000, 192000])
@pytest.mark.parametrize("position", [0, 1])
def test_it_is_stable_at_the_ends_of_every_range(kind, rate, position):
    state = with_effects(kind)
    for number in range(len(CATALOGUE[kind].parameters)):
        state = after(state, "set_plugin_parameter", index=0, parameter=number, value=position)
    rack = Rack(state, rate, 4096)
    rack.render(noise(0.5, 0.001, rate))
    assert rack.planner.guard_reduction_db() == 0


@every_effect
def test_it_does_not_depend_on_the_block_size(kind):
    audio = speech(lufs=-18)[: RATE // 2]
    heard = process(with_effects(kind), audio, block=4096)
    assert db(heard) > -50
    assert np.array_equal(heard, process(with_effects(kind), audio, block=37))


@every_effect
def test_it_keeps_nothing_through_a_mute(kind):
    rack = Rack(with_effects(kind))
    rack.play(speech()[:RATE], [("input_mute_toggle", {})])
    rack.act("input_mute_toggle")
    assert not rack.render(silence(1)).any()
