"""Presets to start from. Auto Gain comes before the dynamics, so their thresholds suit any microphone."""

from dp.state.effect import Effect
from dp.state.model import Slot


def _slot(name: str, **chain: dict[str, float]) -> Slot:
    numbered = enumerate(chain.items(), 1)
    return Slot(name, tuple(Effect(kind, number, values=values) for number, (kind, values) in numbered))


STARTERS: dict[str, Slot] = {
    "podcast": _slot(
        "Podcast",
        filter={"high_pass_hz": 70.0},
        noise_removal={"strength": 0.0, "keep_loud": 1.0},
        auto_gain={"target_lufs": -20.0},
        eq={"peak1_db": -2.0, "peak3_db": 2.0, "high_db": 1.5},
        compressor={"threshold_db": -20.0, "ratio": 2.5, "makeup_db": 9.0},
        de_esser={"threshold_db": -24.0},
        limiter={},
    ),
    "stream": _slot(
        "Stream",
        filter={"high_pass_hz": 90.0},
        noise_removal={},
        auto_gain={"target_lufs": -20.0},
        eq={"peak1_db": -3.0, "peak3_db": 3.5, "high_db": 2.0},
        compressor={"threshold_db": -22.0, "ratio": 4.0, "attack_ms": 4.0, "makeup_db": 14.0},
        de_esser={"threshold_db": -22.0},
        limiter={},
    ),
    "call": _slot(
        "Call",
        filter={"high_pass_hz": 110.0},
        noise_removal={},
        auto_gain={"target_lufs": -20.0},
        eq={"peak1_db": -2.0, "peak3_hz": 2500.0, "peak3_db": 3.0},
        compressor={"threshold_db": -16.0, "ratio": 2.0, "makeup_db": 4.5},
        limiter={"ceiling_db": -3.0},
    ),
    "radio": _slot(
        "Radio",
        filter={"high_pass_hz": 50.0},
        noise_removal={},
        auto_gain={"target_lufs": -20.0},
        eq={
            "low_hz": 150.0,
            "low_db": 4.0,
            "peak1_hz": 400.0,
            "peak1_db": -3.0,
            "peak3_db": 3.0,
            "high_db": 3.0,
        },
        compressor={
            "threshold_db": -26.0,
            "ratio": 6.0,
            "attack_ms": 2.0,
            "release_ms": 70.0,
            "makeup_db": 17.0,
        },
        de_esser={"threshold_db": -22.0},
        limiter={},
    ),
}
