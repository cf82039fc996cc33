"""A line: a chain of effects with a mute, after which no earlier audio can be heard.

Muting fades the chain's output, so it is heard at once whatever the chain's delay. The chain then
stops, which makes a mute cheap. Unmuting empties every effect and fades the input in.
"""

import math
import time
from collections.abc import Sequence

from dp.audio.core import Bus, Node, Op
from dp.audio.planner.chain import FADE_IN_S, Chain, Taps
from dp.audio.planner.hold import HoldUnit
from dp.audio.planner.pool import Pool
from dp.state.effect import Effect

FADE_OUT_S = 0.003
NO_TAPS: Taps = {}
PLUGIN_WAIT_S = 0.1  # After this, an unmute goes ahead and plugins join when they are ready.


class Line:
    def __init__(self, rate: int, pool: Pool) -> None:
        self.chain = Chain(rate, pool)
        self.holds: Sequence[HoldUnit] = ()  # Hold effects, which run after the chain.
        self.running = False
        self._rate = rate
        self._fade_in, self._silence = Node("gain", rate), Node("copy", rate)
        self._wait_s = math.inf if pool.hosting.offline else PLUGIN_WAIT_S
        self._wanted_at: float | None = None
        self._fade_out: Node | None = None

    @property
    def changing(self) -> bool:
        return bool(self._fade_out or (self._wanted_at and not self.running)) or self.chain.changing

    @property
    def closing(self) -> bool:
        return self._fade_out is not None

    def follow(self, effects: Sequence[Effect], heard: bool) -> None:
        if self._fade_out and self._fade_out.gauge():
            self.running, self._fade_out, self._wanted_at = False, None, None

        if not self.running:
            self.chain.restart(effects)
            self._fade_in.restart()
            for hold in self.holds:
                hold.restart()
            self._wanted_at = (self._wanted_at or time.monotonic()) if heard else None
            ready = all(unit.ready for unit in self.chain.units)
            self.running = bool(self._wanted_at and (ready or time.monotonic() - self._wanted_at > self._wait_s))
        elif heard and not self._fade_out:
            self.chain.follow(effects)
        else:
            self._fade_out = self._fade_out or Node("crossfade", self._rate)

    def ops(self, bus: Bus, input_delay: int, taps: Taps = NO_TAPS) -> list[Op]:
        # Silence each tap first, since its effect may have been removed.
        cleared = [self._silence.on(tap) for tap in taps.values()]
        if not self.running:
            return [*cleared, self._silence.on(bus)]
        fade_in = self._fade_in.on(bus, gain=1, ramp=round(FADE_IN_S * self._rate), hold=input_delay)
        fade_out = [self._fade_out.on(bus, hold=0, ramp=round(FADE_OUT_S * self._rate))] if self._fade_out else []
        holds = (hold.op(bus) for hold in self.holds)
        return [*cleared, fade_in, *self.chain.ops(bus, input_delay, taps), *holds, *fade_out]
