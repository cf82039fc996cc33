"""Equaliser: a low shelf, four peaks and a high shelf."""

import math
from typing import NamedTuple

from dp.effects.built_in import BuiltIn, Stage, Values, db_to_gain
from dp.effects.controls import warped
from dp.state.effect import EffectType, Parameter

PEAKS_HZ = {1: 250.0, 2: 800.0, 3: 3000.0, 4: 6000.0}
SHELF_DAMPING = math.sqrt(2)  # The steepest shelf that does not overshoot.


class _Band(NamedTuple):
    """(high s^2 + band k s + low) / (s^2 + k s + 1), as in native/effects.h."""

    g: float
    k: float
    low: float
    band: float
    high: float

    def gain_at(self, g: float) -> float:
        s = 1j * g / self.g
        return abs((self.high * s * s + self.band * self.k * s + self.low) / (s * s + self.k * s + 1))


def _peak(values: Values, name: str, rate: int) -> _Band:
    gain = db_to_gain(values[f"{name}_db"])
    return _Band(warped(values[f"{name}_hz"], rate), 1 / (values[f"{name}_q"] * math.sqrt(gain)), 1, gain, 1)


def _bands(values: Values, rate: int) -> list[_Band]:
    low, high = db_to_gain(values["low_db"]), db_to_gain(values["high_db"])
    # The poles of a shelf are moved so that it has half its gain, in dB, at its frequency.
    return [
        _Band(warped(values["low_hz"], rate) / low**0.25, SHELF_DAMPING, low, math.sqrt(low), 1),
        *(_peak(values, f"peak{number}", rate) for number in PEAKS_HZ),
        _Band(warped(values["high_hz"], rate) * high**0.25, SHELF_DAMPING, 1, math.sqrt(high), high),
    ]


def response_db(values: Values, hz: float, rate: int) -> float:
    """The gain at `hz`, for drawing the curve. Parameters that `values` leaves out have their defaults."""
    settings = {p.name: p.nearest(values.get(p.name, p.default)) for p in EQ.type.parameters}
    g = math.tan(math.pi * min(hz / rate, 0.5))
    return 20 * math.log10(math.prod(band.gain_at(g) for band in _bands(settings, rate)))


def _stages(values: Values, rate: int) -> list[Stage]:
    return [Stage("eq", {"bands": _bands(values, rate)})]


def _band_parameters(name: str, label: str, lowest_hz: float, highest_hz: float, hz: float) -> list[Parameter]:
    return [
        Parameter(f"{name}_hz", f"{label} frequency", lowest_hz, highest_hz, hz, "Hz", logarithmic=True),
        Parameter(f"{name}_db", f"{label} gain", -15.0, 15.0, 0.0, "dB"),
    ]


def _peak_parameters(number: int) -> list[Parameter]:
    name, label = f"peak{number}", f"Peak {number}"
    return [
        *_band_parameters(name, label, 20.0, 20000.0, PEAKS_HZ[number]),
        Parameter(f"{name}_q", f"{label} Q", 0.2, 10.0, 1.0, logarithmic=True),
    ]


EQ = BuiltIn(
    EffectType(
        "Equaliser",
        (
            *_band_parameters("low", "Low shelf", 20.0, 1000.0, 120.0),
            *(parameter for number in PEAKS_HZ for parameter in _peak_parameters(number)),
            *_band_parameters("high", "High shelf", 1000.0, 20000.0, 8000.0),
        ),
    ),
    _stages,
)
