"""Filter: second-order Butterworth high-pass and low-pass."""

import math

from dp.effects.built_in import BuiltIn, Stage, Values, switch
from dp.state.effect import EffectType, Parameter

BUTTERWORTH_DAMPING = math.sqrt(2)


def svf(hz: float, rate: int, damping: float, dry: float, band: float, low: float) -> Stage:
    g = math.tan(math.pi * min(hz / rate, 0.49))
    return Stage("svf", {"g": g, "k": damping, "dry": dry, "band": band, "low": low})


def _stages(values: Values, rate: int) -> list[Stage]:
    k, high_pass, low_pass = BUTTERWORTH_DAMPING, values["high_pass"], values["low_pass"]
    return [
        svf(values["high_pass_hz"], rate, k, dry=1, band=-k * high_pass, low=-high_pass),
        svf(values["low_pass_hz"], rate, k, dry=1 - low_pass, band=0, low=low_pass),
    ]


FILTER = BuiltIn(
    EffectType(
        "Filter",
        (
            switch("high_pass", "High-pass", on=True),
            Parameter("high_pass_hz", "High-pass frequency", 20.0, 300.0, 60.0, "Hz", logarithmic=True),
            switch("low_pass", "Low-pass", on=False),
            Parameter("low_pass_hz", "Low-pass frequency", 4000.0, 20000.0, 16000.0, "Hz", logarithmic=True),
        ),
    ),
    _stages,
)
