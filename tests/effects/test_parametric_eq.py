import numpy as np
import pytest

from dp.effects.parametric_eq import SHAPES, Band, values_of
from tests.support.filters import assert_response, cookbook
from tests.support.rack import Rack, with_effects
from tests.support.sound import click_db, tone


@pytest.mark.parametrize("shape", list(SHAPES)[1:])
@pytest.mark.parametrize(("hz", "db", "q", "rate"), [(40, 9, 0.4, 96000), (12000, -20, 5, 44100)])
def test_each_shape_has_the_cookbooks_response(shape, hz, db, q, rate):
    state = with_effects("parametric_eq", **values_of([Band(shape, hz, db, q)]))
    assert_response(state, [cookbook(shape, hz, db, q, rate)], rate=rate)


def test_all_32_bands_and_the_preamp_act_together():
    bands = [Band("peak", hz, 4 * (-1) ** n, 3) for n, hz in enumerate(np.geomspace(60, 18000, 32))]
    state = with_effects("parametric_eq", preamp_db=-7, **values_of(bands))
    assert_response(state, [cookbook(*band) for band in bands], -7)


def test_a_change_of_type_does_not_click():
    audio = tone(1.2, level=0.01)
    audio[:2400] *= np.hanning(4800)[:2400, None]
    rack = Rack(with_effects("parametric_eq", band1_db=6))
    changes = [("set_parameter", {"index": 0, "name": "band1_type", "value": n}) for n in [*range(len(SHAPES)), 0]]
    assert click_db(rack.play(audio, changes), 0.02) < -40
