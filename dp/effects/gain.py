"""Gain: a level and a polarity, anywhere in the chain."""

from dp.effects.built_in import BuiltIn, Stage, Values, db_to_gain, switch
from dp.state.effect import EffectType, Parameter

RAMP_S = 0.01


def _stages(values: Values, rate: int) -> list[Stage]:
    gain = db_to_gain(values["gain_db"]) * (-1 if values["invert"] else 1)
    return [Stage("gain", {"gain": gain, "ramp": round(RAMP_S * rate), "hold": 0})]


GAIN = BuiltIn(
    EffectType(
        "Gain",
        (
            Parameter("gain_db", "Gain", -60.0, 24.0, 0.0, "dB"),
            switch("invert", "Invert polarity", on=False),
        ),
    ),
    _stages,
)
