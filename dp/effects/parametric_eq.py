"""Parametric EQ: a preamp and 32 bands of any type, with the responses of the Audio EQ Cookbook."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from dp.effects.built_in import BuiltIn, Stage, Values, db_to_gain
from dp.effects.controls import warped
from dp.effects.gain import GAIN
from dp.state.effect import EffectType, Parameter

Shape = Literal[
    "off", "peak", "low_shelf", "high_shelf", "low_pass", "high_pass", "band_pass", "notch", "low_pass_6", "high_pass_6"
]
# A band's `type` is an index into this table, so new shapes go at the end.
SHAPES: dict[Shape, str] = {
    "off": "Off",
    "peak": "Peak",
    "low_shelf": "Low shelf",
    "high_shelf": "High shelf",
    "low_pass": "Low-pass",
    "high_pass": "High-pass",
    "band_pass": "Band-pass",
    "notch": "Notch",
    "low_pass_6": "Low-pass, 6 dB",
    "high_pass_6": "High-pass, 6 dB",
}
MOST_BANDS = 32
BANDS_PER_NODE = 6  # DP_EQ_BANDS in native/effects.h.
BUTTERWORTH_Q = math.sqrt(0.5)
SILENT = 1e-6  # The node moves its gains by ratios, so it cannot take 0.


class Band(NamedTuple):
    """One band of the EQ. Only peaks and shelves use `db`, and a shelf has half of that gain at `hz`."""

    shape: Shape = "off"
    hz: float = 1000.0
    db: float = 0.0
    q: float = BUTTERWORTH_Q


def values_of(bands: Sequence[Band]) -> dict[str, float]:
    """The parameter values that set the first bands to these."""
    return {
        f"band{number}_{name}": float(value)
        for number, band in enumerate(bands, 1)
        for name, value in (("type", list(SHAPES).index(band.shape)), ("hz", band.hz), ("db", band.db), ("q", band.q))
    }


def bands_of(values: Values) -> list[Band]:
    shapes = list(SHAPES)
    return [
        Band(shapes[int(values[f"band{n}_type"])], values[f"band{n}_hz"], values[f"band{n}_db"], values[f"band{n}_q"])
        for n in range(1, MOST_BANDS + 1)
    ]


def section(band: Band, rate: int) -> tuple[float, float, float, float, float]:
    """g, k, low, band and high of (high s^2 + band k s + low) / (s^2 + k s + 1), as in native/effects.h."""
    g, k, gain = warped(band.hz, rate), 1 / band.q, db_to_gain(band.db)
    root = math.sqrt(gain)
    return {
        "off": (g, k, 1, 1, 1),
        "peak": (g, k / root, 1, gain, 1),
        "low_shelf": (g / math.sqrt(root), k, gain, root, 1),
        "high_shelf": (g * math.sqrt(root), k, 1, root, gain),
        "low_pass": (g, k, 1, SILENT, SILENT),
        "high_pass": (g, k, SILENT, SILENT, 1),
        "band_pass": (g, k, SILENT, 1, SILENT),
        "notch": (g, k, 1, SILENT, 1),
        # A zero cancels one of the two poles.
        "low_pass_6": (g, 2, 1, 0.5, SILENT),
        "high_pass_6": (g, 2, SILENT, 0.5, 1),
    }[band.shape]


def _stages(values: Values, rate: int) -> list[Stage]:
    bands = bands_of(values) + [Band()] * (-MOST_BANDS % BANDS_PER_NODE)
    sections = [section(band, rate) for band in bands]
    return [
        *GAIN.stages({"gain_db": values["preamp_db"], "invert": 0}, rate),
        *(Stage("eq", {"bands": sections[at : at + BANDS_PER_NODE]}) for at in range(0, len(bands), BANDS_PER_NODE)),
    ]


def _band_parameters(number: int) -> tuple[Parameter, ...]:
    name, label, default = f"band{number}", f"Band {number}", Band()
    return (
        Parameter(f"{name}_type", f"{label} type", 0.0, len(SHAPES) - 1.0, 0.0, choices=tuple(SHAPES.values())),
        Parameter(f"{name}_hz", f"{label} frequency", 5.0, 24000.0, default.hz, "Hz", logarithmic=True),
        Parameter(f"{name}_db", f"{label} gain", -36.0, 36.0, default.db, "dB"),
        Parameter(f"{name}_q", f"{label} Q", 0.02, 200.0, round(default.q, 4), logarithmic=True),
    )


PARAMETRIC_EQ = BuiltIn(
    EffectType(
        "Parametric EQ",
        (
            Parameter("preamp_db", "Preamp", -60.0, 24.0, 0.0, "dB"),
            *(parameter for number in range(1, MOST_BANDS + 1) for parameter in _band_parameters(number)),
        ),
    ),
    _stages,
)
