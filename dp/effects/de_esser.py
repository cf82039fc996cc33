"""De-esser: dips the treble during a harsh s."""

from dp.effects.built_in import BuiltIn, Stage, Values
from dp.effects.controls import REDUCTION, warped
from dp.state.effect import EffectType, Parameter


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {
        "g": warped(values["frequency_hz"], rate),
        "threshold_db": values["threshold_db"],
        "range_db": values["range_db"],
    }
    return [Stage("de_esser", args)]


DE_ESSER = BuiltIn(
    EffectType(
        "De-esser",
        (
            Parameter("frequency_hz", "Frequency", 2000.0, 12000.0, 4500.0, "Hz", logarithmic=True),
            Parameter("threshold_db", "Threshold", -60.0, 0.0, -28.0, "dBFS"),
            Parameter("range_db", "Range", 0.0, 24.0, 9.0, "dB"),
        ),
    ),
    _stages,
    gauges=(*REDUCTION, "treble_db"),
)
