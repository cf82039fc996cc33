"""Limiter: holds true peaks under a ceiling."""

from dp.effects.built_in import BuiltIn, Stage, Values, db_to_gain
from dp.effects.controls import REDUCTION
from dp.state.effect import EffectType, Parameter


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {"gain": db_to_gain(values["gain_db"]), "ceiling": db_to_gain(values["ceiling_db"])}
    return [Stage("limiter", args)]


LIMITER = BuiltIn(
    EffectType(
        "Limiter",
        (
            Parameter("gain_db", "Input gain", 0.0, 24.0, 0.0, "dB"),
            Parameter("ceiling_db", "Ceiling", -24.0, 0.0, -1.0, "dBTP"),
        ),
    ),
    _stages,
    gauges=REDUCTION,
)
