"""A chain of effects that changes without a click.

Bypass, insertion, removal, reordering and a change of slot are all one move. The effects that the
old and the new chain share at either end play on, and the part between them is crossfaded:

    head --+-- old part ------------+-- tail
           +-- fade in -- new part -+
"""

from collections.abc import Mapping, Sequence
from itertools import takewhile

from attrs import frozen

from dp.audio.core import Bus, Node, Op
from dp.audio.planner.pool import Pool, Unit, has_tail, key
from dp.state.effect import Effect

FADE_IN_S, CROSSFADE_S = 0.005, 0.01
Taps = Mapping[Unit | None, Bus]  # Each bus gets a copy of its unit's output. None is the chain's input.


@frozen
class _Change:
    start: int
    end: int
    old: list[Unit]
    fade_in: Node
    crossfade: Node


class Chain:
    def __init__(self, rate: int, pool: Pool) -> None:
        self.units: list[Unit] = []
        self._rate, self._pool = rate, pool
        self._change: _Change | None = None
        self._with_old_tails: list[Unit] = []
        self._branch, self._copy = Bus(), Node("copy", rate)

    @property
    def latency(self) -> int:
        return sum(unit.latency for unit in self.units)

    @property
    def changing(self) -> bool:
        return self._change is not None or self.has_old_tails

    @property
    def has_old_tails(self) -> bool:
        return bool(self._with_old_tails)

    def drop_tails(self) -> None:
        """Marks each built-in effect that has a tail, such as a reverb, for `follow` to replace with a fresh one."""
        playing = [*self.units, *(self._change.old if self._change else [])]
        self._with_old_tails = [unit for unit in playing if has_tail(unit.effect)]

    def restart(self, effects: Sequence[Effect]) -> None:
        """Switches to `effects` with no crossfade and no stored audio. Call it only while the chain is muted."""
        self._pool.put_back([*self.units, *(self._change.old if self._change else [])])
        self.units = [self._pool.take(effect) for effect in self._pool.playable(effects)]
        self._change, self._with_old_tails = None, []

    def follow(self, effects: Sequence[Effect]) -> None:
        """Moves toward `effects`. Parameters apply now, but a new order waits for any crossfade, to bound the load."""
        effects = self._pool.playable(effects)
        if self._change and self._change.crossfade.gauge():
            self._pool.put_back(self._change.old)
            self._change = None
            self._with_old_tails = [unit for unit in self._with_old_tails if unit in self.units]
        if not self._change and not len(self.units) == len(effects) == self._shared_length(self.units, effects):
            self._begin_change(effects)
        latest = {key(effect): effect for effect in effects}
        for unit in self.units:
            unit.update(latest.get(key(unit.effect), unit.effect))

    def ops(self, bus: Bus, input_delay: int, taps: Taps) -> list[Op]:
        def tap(after: Unit | None, on: Bus) -> list[Op]:
            return [self._copy.on(taps[after], on)] if after in taps else []

        def run(units: list[Unit], on: Bus) -> list[Op]:
            return [op for unit in units for op in (*self._pool.watched.around(unit, on), *tap(unit, on))]

        if not (change := self._change):
            return tap(None, bus) + run(self.units, bus)
        new = self.units[change.start : change.end]
        fade_in = round(FADE_IN_S * self._rate) if new else 0
        head = self.units[: change.start]
        # Restarted tails stay closed until the audio in flight has passed, since it may predate the unmute.
        wait = input_delay + sum(unit.latency for unit in head) if self.has_old_tails else 0
        audible_after = wait + fade_in + sum(unit.latency for unit in new)
        return [
            *tap(None, bus),
            *run(head, bus),
            self._copy.on(self._branch, bus),
            change.fade_in.on(self._branch, gain=1, ramp=fade_in, hold=wait),
            *run(new, self._branch),
            *run(change.old, bus),
            change.crossfade.on(bus, self._branch, hold=audible_after, ramp=round(CROSSFADE_S * self._rate)),
            *run(self.units[change.end :], bus),
        ]

    def _shared_length(self, units: Sequence[Unit], effects: Sequence[Effect]) -> int:
        def stays(pair: tuple[Unit, Effect]) -> bool:
            return key(pair[0].effect) == key(pair[1]) and pair[0] not in self._with_old_tails

        return len(list(takewhile(stays, zip(units, effects, strict=False))))

    def _begin_change(self, effects: list[Effect]) -> None:
        start = self._shared_length(self.units, effects)
        tail = self._shared_length(self.units[start:][::-1], effects[start:][::-1])
        if [key(unit.effect) for unit in self.units] == list(map(key, effects)):
            # Only tails are being reset. Replace one run of them at a time, so that a plugin between them keeps
            # playing.
            tail = len(effects) - start - len(list(takewhile(self._with_old_tails.__contains__, self.units[start:])))
        old_part, end = slice(start, len(self.units) - tail), len(effects) - tail
        arriving = [self._pool.prepare(effect) for effect in effects[start:end]]
        if not all(unit.ready for unit in arriving):
            return  # The old chain plays on until the plugins of the new one have loaded.
        old = self.units[old_part]
        self.units[old_part] = map(self._pool.take, effects[start:end])
        self._change = _Change(start, end, old, Node("gain", self._rate), Node("crossfade", self._rate))
