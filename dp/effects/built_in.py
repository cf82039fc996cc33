"""The definition of a built-in effect: its parameters, and the native nodes that they map to."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from attrs import frozen

from dp.state.effect import EffectType, Parameter

Values = Mapping[str, float]


class Stage(NamedTuple):
    node: str  # A kind in native/api.h.
    args: dict[str, Any]


@frozen
class BuiltIn:
    type: EffectType
    # Builds the nodes from parameter values and a sample rate. A new value may change only their arguments, unless the
    # planner's `pool.key` tells the different nodes apart.
    stages: Callable[[Values, int], list[Stage]]
    gauges: tuple[str, ...] = ()  # Names for the first node's gauges.
    hears_speakers: bool = False  # Its nodes get what the loudspeakers play as their second input.
    has_tail: bool = False  # It sounds on after its input ends, so it is cleared before an output opens.


def switch(name: str, label: str, on: bool) -> Parameter:
    return Parameter(name, label, 0.0, 1.0, float(on), choices=("Off", "On"))


def db_to_gain(db: float) -> float:
    return float(10 ** (db / 20))
