"""Analysers just before and after each effect that a client is looking at."""

from collections.abc import Iterable

from dp.audio.analyser import Analyser
from dp.audio.core import Bus, Op
from dp.audio.planner.hosted import HostedUnit
from dp.audio.planner.unit import NativeUnit
from dp.state.analysis import EffectAnalysis


class WatchedEffects:
    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._pairs: dict[int, tuple[Analyser, Analyser]] = {}
        self._placed: set[int] = set()

    def follow(self, effect_ids: Iterable[int]) -> None:
        """Keeps a pair of analysers for each of `effect_ids`. Call it before each plan."""
        self._pairs = {
            id: self._pairs.get(id) or (Analyser(self._rate, loudness=True), Analyser(self._rate, loudness=True))
            for id in effect_ids
        }
        self._placed.clear()

    def around(self, unit: NativeUnit | HostedUnit, bus: Bus) -> list[Op]:
        """The unit's operations, between its analysers if it is watched."""
        id = unit.effect.id
        if id not in self._pairs or id in self._placed:  # An effect plays twice while a reorder crossfades.
            return unit.ops(bus)
        self._placed.add(id)
        before, after = self._pairs[id]
        return [*before.ops(bus), *unit.ops(bus), *after.ops(bus)]

    def read(self, playing: Iterable[NativeUnit | HostedUnit]) -> tuple[EffectAnalysis, ...]:
        latencies = {unit.effect.id: unit.latency for unit in playing} if self._pairs else {}
        return tuple(
            EffectAnalysis(id, before.read(latencies.get(id, 0)), after.read())
            for id, (before, after) in self._pairs.items()
        )
