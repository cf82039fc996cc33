import numpy as np
import pytest

from dp.effects.catalogue import CATALOGUE
from tests.support.rack import Rack, with_effects
from tests.support.sound import click_db, noise, tone

LEVEL = 0.01  # Low enough that no boost reaches the guard.
CLICK_DB = -50  # The corners of a ramp stay under this, and a step of half a decibel does not.
# Each effect, set so that it is at work on a quiet tone.
AT_WORK = {
    "gate": {"attack_ms": 5, "hold_ms": 0, "release_ms": 20},
    "eq": {"low_db": 6, "peak1_db": -6, "peak2_db": 6, "peak3_db": 6, "peak4_db": -6, "high_db": 6},
    "compressor": {"threshold_db": -50},
    "de_esser": {"threshold_db": -60, "frequency_hz": 2000},
    "limiter": {"gain_db": 24, "ceiling_db": -20},
    "delay": {"time_ms": 20, "mix": 50},
    "reverb": {"mix": 50},
    "chorus": {},
    "low_pass": {"cutoff_hz": 300},
    "bitcrush": {"bits": 16, "downsample": 1},
    "widener": {},
    "distortion": {},
    "gain": {},
}
ROUGH_BY_DESIGN = {("bitcrush", "bits"), ("bitcrush", "downsample")}


def move(number, position):
    return "set_plugin_parameter", {"index": 0, "parameter": number, "value": position}


@pytest.mark.parametrize("kind", AT_WORK)
def test_no_parameter_clicks_when_it_jumps_or_changes_on_every_block(kind):
    audio = tone(0.6, level=LEVEL)
    audio[:2400] *= np.hanning(4800)[:2400, None]  # Or a delay would repeat the start as a click.
    start, jumps, blocks = np.split(audio, [6000, len(audio) - 13 * 128])
    for number, parameter in enumerate(CATALOGUE[kind].parameters):
        if (kind, parameter.name) in ROUGH_BY_DESIGN:
            continue
        rack = Rack(with_effects(kind, **AT_WORK[kind]), block=4096)
        heard = np.concatenate(
            [
                rack.render(start),
                rack.play(jumps, [move(number, position) for position in (1, 0, 1)]),
                rack.play(blocks, [move(number, block % 2) for block in range(12)]),
            ]
        )
        assert click_db(heard, max(LEVEL, np.abs(heard).max())) < CLICK_DB, parameter.name


@pytest.mark.parametrize("kind", AT_WORK)
@pytest.mark.parametrize("rate", [8000, 96000])
def test_moves_are_stable_and_do_not_depend_on_the_block_size(kind, rate):
    random = np.random.default_rng(1)
    moves = [move(int(random.integers(len(CATALOGUE[kind].parameters))), random.random()) for _ in range(12)]
    racks = [Rack(with_effects(kind, **AT_WORK[kind]), rate, block) for block in (4096, 37)]
    whole, cut = (rack.play(noise(0.2, LEVEL / 4, rate), moves) for rack in racks)
    assert np.array_equal(whole, cut)
    assert racks[0].planner.guard_reduction_db() == 0


def test_a_small_step_would_count_as_a_click():
    audio = tone(0.2, level=LEVEL)
    audio[6050:] *= 10 ** (-0.5 / 20)
    assert click_db(audio, LEVEL) > CLICK_DB
