"""Gate: turns the microphone down between phrases."""

from dp.effects.built_in import BuiltIn, Stage, Values, db_to_gain
from dp.effects.controls import REDUCTION
from dp.state.effect import EffectType, Parameter

HYSTERESIS_DB = 5  # The gate closes this far below its threshold, so that a level near it does not make it chatter.


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {
        "open_above": db_to_gain(values["threshold_db"]),
        "close_below": db_to_gain(values["threshold_db"] - HYSTERESIS_DB),
        "floor": db_to_gain(-values["range_db"]),
        "attack_s": values["attack_ms"] / 1000,
        "hold_s": values["hold_ms"] / 1000,
        "release_s": values["release_ms"] / 1000,
    }
    return [Stage("gate", args)]


GATE = BuiltIn(
    EffectType(
        "Gate",
        (
            Parameter("threshold_db", "Threshold", -80.0, 0.0, -45.0, "dBFS"),
            Parameter("range_db", "Range", 0.0, 80.0, 40.0, "dB"),
            Parameter("attack_ms", "Attack", 0.5, 100.0, 2.0, "ms", logarithmic=True),
            Parameter("hold_ms", "Hold", 0.0, 2000.0, 200.0, "ms"),
            Parameter("release_ms", "Release", 5.0, 2000.0, 150.0, "ms", logarithmic=True),
        ),
    ),
    _stages,
    gauges=REDUCTION,
)
