"""Distortion: soft clipping, from warmth to a megaphone."""

from dp.effects.built_in import BuiltIn, Stage, Values, db_to_gain
from dp.effects.controls import percent
from dp.state.effect import EffectType, Parameter


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {
        "drive": db_to_gain(values["drive_db"]),
        "level": db_to_gain(values["output_db"]),
        "mix": values["mix"] / 100,
    }
    return [Stage("distortion", args)]


DISTORTION = BuiltIn(
    EffectType(
        "Distortion",
        (
            Parameter("drive_db", "Drive", 0.0, 40.0, 15.0, "dB"),
            Parameter("output_db", "Output", -40.0, 0.0, -12.0, "dB"),
            percent("mix", "Mix", 100.0),
        ),
    ),
    _stages,
)
