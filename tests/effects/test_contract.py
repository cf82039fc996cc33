"""What holds for every built-in effect."""

import numpy as np
import pytest
from attrs import evolve

from dp.audio.core import Node
from dp.audio.planner.unit import NativeUnit
from dp.effects.built_in import Stage
from dp.effects.catalogue import BUILT_INS, CATALOGUE
from tests.support.rack import Rack, after, process, with_effects
from tests.support.sound import RATE, db, noise, silence, speech

MEAN_SQUARE = 1  # A meter's second gauge.
every_effect = pytest.mark.parametrize("kind", BUILT_INS)


@every_effect
def test_defaults_are_in_range_and_positions_round_trip(kind):
    for parameter in CATALOGUE[kind].parameters:
        assert parameter.minimum <= parameter.default <= parameter.maximum
        assert parameter.from_position(parameter.to_position(parameter.default)) == pytest.approx(parameter.default)


def assert_stable(state, rate, monkeypatch):
    """A meter follows the effect directly, because the guard turns NaN and infinity into silence."""
    meter, own_ops = Node("meter", rate), NativeUnit.ops
    monkeypatch.setattr(NativeUnit, "ops", lambda unit, bus: [*own_ops(unit, bus), meter.on(bus)])
    rack = Rack(state, rate, 4096)
    for piece in np.array_split(noise(0.5, 0.001, rate), 25):
        rack.render(piece)
        assert np.isfinite(meter.gauge(MEAN_SQUARE)), "its output is not finite"
    assert rack.planner.guard_reduction_db() == 0


@every_effect
@pytest.mark.parametrize("rate", [16000, 192000])
@pytest.mark.parametrize("position", [0, 1])
def test_it_is_stable_at_the_ends_of_every_range(kind, rate, position, monkeypatch):
    state = with_effects(kind)
    for number in range(len(CATALOGUE[kind].parameters)):
        state = after(state, "set_plugin_parameter", index=0, parameter=number, value=position)
    assert_stable(state, rate, monkeypatch)


def test_an_effect_that_emits_nan_fails_the_stability_check(monkeypatch):
    broken = evolve(BUILT_INS["gain"], stages=lambda *_: [Stage("gain", {"gain": np.nan, "ramp": 0, "hold": 0})])
    monkeypatch.setitem(BUILT_INS, "gain", broken)
    with pytest.raises(AssertionError, match="not finite"):
        assert_stable(with_effects("gain"), RATE, monkeypatch)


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


@every_effect
def test_an_effect_that_sounds_on_after_its_input_says_that_it_has_a_tail(kind):
    heard = process(with_effects(kind), np.concatenate([noise(0.1), silence(0.4)]))
    assert BUILT_INS[kind].has_tail or np.abs(heard[9600:]).max() < 1e-4
