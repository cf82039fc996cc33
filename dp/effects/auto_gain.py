"""Auto Gain: holds speech at a loudness, under a true-peak ceiling."""

import math

from dp.effects.built_in import BuiltIn, Stage, Values, db_to_gain
from dp.state.effect import EffectType, Parameter

FULL_SPEED_DB_PER_S = 6
DEFAULT_FREEZE_DB, FAINTEST_VOICE_DB = -45.0, -75.0


def _biquad(hz: float, q: float, rate: int, low: float, band: float, high: float) -> list[float]:
    """The bilinear transform of (high s^2 + band s / q + low) / (s^2 + s / q + 1)."""
    k = math.tan(math.pi * hz / rate)
    scale = 1 + k / q + k * k
    b = [high + band * k / q + low * k * k, 2 * (low * k * k - high), high - band * k / q + low * k * k]
    return [c / scale for c in (*b, 2 * (k * k - 1), 1 - k / q + k * k)]


def k_weighting(rate: int) -> list[list[float]]:
    """The two stages of ITU-R BS.1770, which lists their coefficients for 48 kHz only."""
    shelf = db_to_gain(3.99984)
    return [
        _biquad(1681.974, 0.707175, rate, low=1, band=math.sqrt(shelf), high=shelf),
        _biquad(38.13547, 0.500327, rate, low=0, band=0, high=1.005),
    ]


def _stages(values: Values, rate: int) -> list[Stage]:
    args = {
        "weighting": k_weighting(rate),
        "target_lufs": values["target_lufs"],
        "max_gain_db": values["max_gain_db"],
        "freeze_db": values["freeze_db"],
        "boost_db_per_s": FULL_SPEED_DB_PER_S * values["low_correct"],
        "cut_db_per_s": FULL_SPEED_DB_PER_S * values["high_correct"],
        "ceiling": db_to_gain(values["ceiling_db"]),
        # A user who raises `freeze_db` above its default wants quiet voices left alone too.
        "faint_voice_db": values["freeze_db"] if values["freeze_db"] > DEFAULT_FREEZE_DB else FAINTEST_VOICE_DB,
    }
    return [Stage("leveller", args)]


AUTO_GAIN = BuiltIn(
    EffectType(
        "Auto Gain",
        (
            Parameter("target_lufs", "Target", -24.0, -6.0, -15.0, "LUFS"),
            Parameter("low_correct", "Boost speed", 0.0, 1.0, 0.5),
            Parameter("high_correct", "Cut speed", 0.0, 1.0, 0.9),
            Parameter("max_gain_db", "Most gain", 0.0, 40.0, 22.0, "dB"),
            Parameter("freeze_db", "Hold below", -70.0, -20.0, DEFAULT_FREEZE_DB, "dBFS"),
            Parameter("ceiling_db", "Ceiling", -12.0, 0.0, -1.0, "dBTP"),
        ),
    ),
    _stages,
    gauges=("gain_db", "loudness_lufs", "speaker_lufs"),
)
