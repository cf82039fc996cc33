"""A hold effect: the whole sweep is worked out here, as a table that the core steps through."""

import math
from typing import Any

from dp.audio.core import Bus, Node, Op, ffi
from dp.effects.built_in import Stage
from dp.effects.catalogue import BUILT_INS
from dp.state.effect import Effect
from dp.state.soundboard import Curve, Hold, Sweep

ROWS = 129
STEEPNESS = 4  # For exponential sweeps that touch or cross zero, where no ratio exists.


def value_at(sweep: Sweep, curve: Curve, progress: float) -> float:
    if curve == "s":
        progress = progress * progress * (3 - 2 * progress)
    elif curve == "exponential" and sweep.start * sweep.end > 0:
        return float(sweep.start * (sweep.end / sweep.start) ** progress)
    elif curve == "exponential":
        progress = math.expm1(STEEPNESS * progress) / math.expm1(STEEPNESS)
    return sweep.start + (sweep.end - sweep.start) * progress


def _stage(hold: Hold, progress: float, rate: int) -> Stage:
    built_in = BUILT_INS[hold.effect]
    swept = {name: value_at(sweep, hold.curve, progress) for name, sweep in hold.sweeps.items()}
    (stage,) = built_in.stages(Effect(hold.effect, values={**hold.values, **swept}).settings(built_in.type), rate)
    return stage


class HoldUnit:
    def __init__(self, hold: Hold, key: Any, rate: int) -> None:
        self.closed = False
        self._key, self._rate = key, rate
        self._node, self._effect = Node("hold", rate), Node(_stage(hold, 0, rate).node, rate)
        self._tabulate(hold)

    def update(self, hold: Hold) -> None:
        """Takes new settings of the same effect. A sweep in progress goes on from where it is."""
        if hold != self.hold:
            self._tabulate(hold)

    def _tabulate(self, hold: Hold) -> None:
        steps, wet = [row / (ROWS - 1) for row in range(ROWS)], Sweep(hold.wet.start / 100, hold.wet.end / 100)
        table = ffi.new(f"dp_{self._effect.kind}_args[]", [_stage(hold, step, self._rate).args for step in steps])
        self.hold = hold
        self._args = {
            "effect": self._effect,
            "key": self._key,
            "table": ffi.from_buffer("float[]", ffi.buffer(table)),
            "wet": ffi.new("float[]", [value_at(wet, hold.curve, step) for step in steps]),
            "rows": ROWS,
            "words": ffi.sizeof(table) // ROWS // 4,
            "sweep": round(hold.time_ms * self._rate / 1000),
            "release": round(hold.release_ms * self._rate / 1000),
        }

    @property
    def depth(self) -> float:
        return round(self._node.gauge(), 2)

    def restart(self) -> None:
        self._node.restart()

    def op(self, bus: Bus) -> Op:
        return self._node.on(bus, closed=self.closed, **self._args)
