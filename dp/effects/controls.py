"""Parameters that several effects share, and their conversion to node arguments."""

import math

from dp.state.effect import Parameter

REDUCTION = ("reduction_db",)  # Every dynamics effect reports its gain reduction, as positive dB.
DULLEST_HZ = 1500


def percent(name: str, label: str, default: float, maximum: float = 100.0) -> Parameter:
    return Parameter(name, label, 0.0, maximum, default, "%")


def warped(hz: float, rate: int) -> float:
    """The prewarped frequency `g` that filter nodes take. `hz` is capped just under half the sample rate."""
    return math.tan(math.pi * min(hz / rate, 0.49))


def damping_pole(damping_percent: float, rate: int) -> float:
    """The pole of a one-pole low-pass that is wide open at 0% damping, and down to DULLEST_HZ at 100%."""
    return math.exp(-math.tau * DULLEST_HZ * 100 / damping_percent / rate) if damping_percent else 0.0
