"""For tests of the effect editors."""

import pytest

from dp.effects.parametric_eq import SHAPES, Band, values_of
from tests.support.waiting import eventually

# Settings that exercise every term of each curve that an editor draws.
SHAPED = {
    "parametric_eq": values_of(
        [
            Band(shape, hz, 5, 0.6)
            for shape, hz in zip(SHAPES, (99, 300, 90, 5e3, 9e3, 40, 900, 1500, 8e3, 50), strict=True)
        ]
    ),
    "eq": {"low_db": 6, "peak1_db": -9, "peak1_q": 0.5, "peak3_db": 12, "peak3_q": 4, "high_db": -5},
    "filter": {"high_pass_hz": 120, "low_pass": 1, "low_pass_hz": 5000},
    "compressor": {"threshold_db": -26, "ratio": 5, "knee_db": 14, "makeup_db": 4},
    "de_esser": {"frequency_hz": 2000, "threshold_db": -30, "range_db": 10},
    "gate": {"threshold_db": -28, "range_db": 20},
    "limiter": {"gain_db": 12, "ceiling_db": -14},
}


def open_chain(client, kind):
    """Plays slot A with only a new effect of this kind in it, and returns the effect's id."""
    client.act("import_slot", slot=0, preset={"chain": [{"kind": kind}]})
    client.act("switch_preset_slot", slot=0)
    return client.state().setup.chain[0].id


def values_become(client, **wanted):
    """For the first effect, to within a pixel or so."""

    def reached():
        values = client.state().setup.chain[0].values
        assert {name: values.get(name) for name in wanted} == pytest.approx(wanted, rel=0.04, abs=0.02)
        return True

    eventually(reached, unless=AssertionError)
