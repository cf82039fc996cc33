"""Turns the core's counters and gauges into Telemetry."""

from collections import deque
from typing import Any

from dp.audio.core import Core
from dp.audio.planner import Planner
from dp.state.snapshot import Telemetry

XRUN_WINDOW_S, LOAD_WINDOW_S = 60, 1


class Probe:
    """Reads telemetry from a core. It measures time in the core's frames, so it needs no clock."""

    def __init__(self, core: Core, planner: Planner) -> None:
        self._core, self._planner = core, planner
        self._history = deque([core.statistics()])
        self._xruns: deque[tuple[int, int]] = deque()

    def reset_xruns(self) -> None:
        self._xruns.clear()

    def read(self, device_latency_ms: float = 0.0, monitor_latency_ms: float | None = None, **more: Any) -> Telemetry:
        now, rate, latency = self._core.statistics(), self._core.rate, self._planner.latency
        if new := now.xruns - self._history[-1].xruns:
            self._xruns.append((now.frames, new))
        while self._xruns and now.frames - self._xruns[0][0] > XRUN_WINDOW_S * rate:
            self._xruns.popleft()
        self._history.append(now)
        while now.frames - self._history[1].frames >= LOAD_WINDOW_S * rate:
            self._history.popleft()
        earlier = self._history[0]
        seconds = max(1, now.frames - earlier.frames) / rate
        more |= self._planner.key_rack.readings() if self._planner.key_rack else {}
        more |= {"solo": self._planner.mixer.solo_level()} if self._planner.mixer else {}
        return Telemetry(
            *self._planner.levels(),
            load_percent=round((now.busy_ns - earlier.busy_ns) / 1e7 / seconds, 1),
            guard_reduction_db=self._planner.guard_reduction_db(),
            xruns=sum(count for _, count in self._xruns),
            chain_latency=latency,
            latency_ms=round(device_latency_ms + 1000 * latency / rate, 2),
            monitor_latency_ms=0.0
            if monitor_latency_ms is None
            else round(monitor_latency_ms + 1000 * latency / rate, 1),
            **more,
            effects={unit.effect.id: unit.readings() for unit in self._planner.units},
            analyses=self._planner.pool.watched.read(self._planner.units),
            tracks=self._planner.track_readings(),
        )
