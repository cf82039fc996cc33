"""Reverb: from a booth to a hall."""

from dp.effects.built_in import BuiltIn, Stage, Values
from dp.effects.controls import damping_pole, percent
from dp.state.effect import EffectType, Parameter


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {
        "decay_s": values["decay_s"],
        "pre_delay_s": values["pre_delay_ms"] / 1000,
        "damping": damping_pole(values["damping"], rate),
        "mix": values["mix"] / 100,
    }
    return [Stage("reverb", args)]


REVERB = BuiltIn(
    EffectType(
        "Reverb",
        (
            percent("mix", "Mix", 15.0),
            Parameter("decay_s", "Decay", 0.2, 20.0, 1.2, "s", logarithmic=True),
            Parameter("pre_delay_ms", "Pre-delay", 0.0, 250.0, 10.0, "ms"),
            percent("damping", "Damping", 25.0),
        ),
    ),
    _stages,
    has_tail=True,
)
