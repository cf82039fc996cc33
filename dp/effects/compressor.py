"""Compressor: evens out loud and quiet words."""

from dp.effects.built_in import BuiltIn, Stage, Values
from dp.effects.controls import REDUCTION
from dp.state.effect import EffectType, Parameter

UNLIMITED_DB = 120.0


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {
        "threshold_db": values["threshold_db"],
        "ratio": values["ratio"],
        "knee_db": values["knee_db"],
        "range_db": UNLIMITED_DB,
        "attack_s": values["attack_ms"] / 1000,
        "release_s": values["release_ms"] / 1000,
        "makeup_db": values["makeup_db"],
    }
    return [Stage("compressor", args)]


COMPRESSOR = BuiltIn(
    EffectType(
        "Compressor",
        (
            Parameter("threshold_db", "Threshold", -60.0, 0.0, -20.0, "dBFS"),
            Parameter("ratio", "Ratio", 1.0, 20.0, 3.0, ":1", logarithmic=True),
            Parameter("attack_ms", "Attack", 0.5, 200.0, 8.0, "ms", logarithmic=True),
            Parameter("release_ms", "Release", 10.0, 2000.0, 120.0, "ms", logarithmic=True),
            Parameter("knee_db", "Knee", 0.0, 24.0, 6.0, "dB"),
            Parameter("makeup_db", "Make-up gain", 0.0, 24.0, 3.0, "dB"),
        ),
    ),
    _stages,
    gauges=REDUCTION,
)
