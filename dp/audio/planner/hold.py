"""A hold effect: the whole sweep is worked out here, as a table that the core steps through."""

import math
from typing import Any

from dp.audio.core import Bus, Node, Op, ffi
from dp.effects.catalogue import BUILT_INS
from dp.state.effect import Effect
from dp.state.soundboard import Curve, Hold, Sweep

ROWS = 129
STEEPNESS = 4  # Of an exponential curve that has no ratio to follow, because it touches or crosses zero.


def value_at(sweep: Sweep, curve: Curve, progress: float) -> float:
    if curve == "s":
        progress = progress * progress * (3 - 2 * progress)
    elif curve == "exponential" and sweep.start * sweep.end > 0:
        return float(sweep.start * (sweep.end / sweep.start) ** progress)
    elif curve == "exponential":
        progress = math.expm1(STEEPNESS * progress) / math.expm1(STEEPNESS)
    return sweep.start + (sweep.end - sweep.start) * progress


class HoldUnit:
    def __init__(self, hold: Hold, key: Any, rate: int) -> None:
        built_in, rows = BUILT_INS[hold.effect], []
        for row in range(ROWS):
            swept = {name: value_at(sweep, hold.curve, row / (ROWS - 1)) for name, sweep in hold.sweeps.items()}
            settings = Effect(hold.effect, values={**hold.values, **swept}).settings(built_in.type)
            (stage,) = built_in.stages(settings, rate)
            rows.append(stage.args)
        self.closed = False
        self._node, self._table = Node("hold", rate), ffi.new(f"dp_{stage.node}_args[]", rows)
        self._args = {
            "effect": Node(stage.node, rate),
            "key": key,
            "table": ffi.from_buffer("float[]", ffi.buffer(self._table)),
            "rows": ROWS,
            "words": ffi.sizeof(self._table) // ROWS // 4,
            "sweep": round(hold.time_ms * rate / 1000),
            "release": round(hold.release_ms * rate / 1000),
        }

    @property
    def depth(self) -> float:
        return round(self._node.gauge(), 2)

    def restart(self) -> None:
        self._node.restart()

    def op(self, bus: Bus) -> Op:
        return self._node.on(bus, closed=self.closed, **self._args)
