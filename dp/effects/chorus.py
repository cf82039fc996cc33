"""Chorus: a swept delay, which flanges when it is short and fed back."""

from dp.effects.built_in import BuiltIn, Stage, Values
from dp.effects.controls import percent
from dp.language import N_
from dp.state.effect import EffectType, Parameter


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {
        "delay_s": values["delay_ms"] / 1000,
        "depth": values["depth"] / 100,
        "rate_hz": values["rate_hz"],
        "lead_turns": values["phase_degrees"] / 360,
        "feedback": values["feedback"] / 100,
        "mix": values["mix"] / 100,
    }
    return [Stage("chorus", args)]


CHORUS = BuiltIn(
    EffectType(
        "Chorus",
        (
            Parameter("rate_hz", "Rate", 0.05, 10.0, 0.8, "Hz", logarithmic=True),
            Parameter("delay_ms", "Delay", 0.3, 30.0, 15.0, "ms", logarithmic=True),
            percent("depth", "Depth", 15.0, maximum=95.0),
            Parameter("feedback", "Feedback", -95.0, 95.0, 0.0, "%"),
            Parameter("phase_degrees", "Stereo phase", 0.0, 180.0, 90.0, N_("degrees")),
            percent("mix", "Mix", 40.0),
        ),
    ),
    _stages,
    has_tail=True,
)
