"""Meter nodes, read in decibels."""

import math

from dp.audio.core import Node
from dp.state.snapshot import SILENCE_DB, Level


def decibels(gain: float) -> float:
    return max(SILENCE_DB, round(20 * math.log10(gain), 1)) if gain > 0 else SILENCE_DB


def level_of(meter: Node) -> Level:
    return Level(decibels(meter.gauge(0)), decibels(math.sqrt(meter.gauge(1))))
