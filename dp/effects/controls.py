"""Parameters that several effects share, and their conversion to node arguments."""

import math

from dp.state.effect import Parameter

REDUCTION = ("reduction_db",)  # Every dynamics effect reports its gain reduction, as positive dB.
DULLEST_HZ = 1500


def percent(name: str, label: str, default: float, maximum: float = 100.0) -> Parameter:
    return Parameter(name, label, 0.0, maximum, default, "%")


def warped(hz: float, rate: int) -> float:
    """A filter node's `g`. A frequency that the rate cannot carry stays just under its limit."""
    return math.tan(math.pi * min(hz / rate, 0.49))


def damping_pole(damping_percent: float, rate: int) -> float:
    """The pole of a low-pass that closes from wide open to DULLEST_HZ."""
    return math.exp(-math.tau * DULLEST_HZ * 100 / damping_percent / rate) if damping_percent else 0.0
