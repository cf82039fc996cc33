"""Low-pass: a resonant filter for sweeps and muffled voices."""

from dp.effects.built_in import BuiltIn, Stage, Values, db_to_gain
from dp.effects.controls import warped
from dp.state.effect import EffectType, Parameter

POLES = (1, 2, 4)


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {
        "g": warped(values["cutoff_hz"], rate),
        "resonance": db_to_gain(values["resonance_db"]),
        "poles": POLES[int(values["slope"])],
    }
    return [Stage("low_pass", args)]


LOW_PASS = BuiltIn(
    EffectType(
        "Low-pass",
        (
            Parameter("cutoff_hz", "Cutoff", 20.0, 20000.0, 4000.0, "Hz", logarithmic=True),
            Parameter("resonance_db", "Resonance", 0.0, 24.0, 0.0, "dB"),
            Parameter("slope", "Slope", 0.0, 2.0, 1.0, choices=("1 pole", "2 poles", "4 poles")),
        ),
    ),
    _stages,
)
