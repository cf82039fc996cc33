"""Delay: echoes that fade and grow duller."""

from dp.effects.built_in import BuiltIn, Stage, Values
from dp.effects.controls import damping_pole, percent
from dp.state.effect import EffectType, Parameter


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {
        "time_s": values["time_ms"] / 1000,
        "feedback": values["feedback"] / 100,
        "damping": damping_pole(values["damping"], rate),
        "mix": values["mix"] / 100,
    }
    return [Stage("echo", args)]


DELAY = BuiltIn(
    EffectType(
        "Delay",
        (
            Parameter("time_ms", "Time", 1.0, 2000.0, 250.0, "ms", logarithmic=True),
            percent("feedback", "Feedback", 30.0, maximum=95.0),
            percent("damping", "Damping", 30.0),
            percent("mix", "Mix", 20.0),
        ),
    ),
    _stages,
    has_tail=True,
)
