"""Noise Removal: RNNoise, and a gate that follows its voice detector."""

from dp.effects.built_in import BuiltIn, Stage, Values, switch
from dp.state.effect import EffectType, Parameter

VOICE_THRESHOLDS = (0.5, 0.7, 0.9)
AGGRESSIVE = 2


def _stages(values: Values, rate: int) -> list[Stage]:
    strength = int(values["strength"])
    args = {
        "amount": values["amount"] / 100,
        "voice_threshold": values["voice_threshold"] or VOICE_THRESHOLDS[strength],
        "gate": bool(values["gate"]),
        "keep_onsets": strength != AGGRESSIVE,
        "keep_loud": bool(values["keep_loud"]),
    }
    return [Stage("denoise", args)]


NOISE_REMOVAL = BuiltIn(
    EffectType(
        "Noise Removal",
        (
            Parameter("strength", "Strength", 0.0, 2.0, 1.0, choices=("Light", "Standard", "Aggressive")),
            Parameter("amount", "Amount", 0.0, 100.0, 100.0, "%"),
            switch("gate", "Gate", on=True),
            switch("keep_loud", "Keep laughing and singing", on=False),
            Parameter("voice_threshold", "Gate at (0: automatic)", 0.0, 1.0, 0.0),
        ),
    ),
    _stages,
    gauges=("voice", "networks"),
)
