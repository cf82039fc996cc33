"""The mixer's graph: the order of its tracks, and latency compensation for each connection.

A track's input has the latency of the slowest thing that goes into it, and every other connection is
delayed to match. All outputs have the latency of the slowest track.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, Protocol

from dp.audio.core import Bus, Node, Op
from dp.audio.planner.hold import HoldUnit
from dp.audio.planner.levels import level_of
from dp.audio.planner.line import Line
from dp.audio.planner.pool import Pool
from dp.audio.planner.soundboard import KeyRack
from dp.audio.planner.stages import Stages
from dp.audio.planner.strip import Strip
from dp.audio.planner.summing_bus import STRAIGHT, Gains, SummingBus, Wire, fader_gains
from dp.state.mix import Contribution, Mix
from dp.state.mixer import MICROPHONE, Send, Tap
from dp.state.outputs import Output
from dp.state.snapshot import Level

ONE_SIDE: tuple[Gains, Gains] = ((0.5, 0.5), (0, 0)), ((0, 0), (0.5, 0.5))


class Source(NamedTuple):
    bus: Bus
    lag: int  # How many frames old the bus's audio may be.


class Inputs(Protocol):
    """What audio tracks listen to."""

    def source(self, name: str) -> Source: ...

    def ops(self, in_use: set[str]) -> list[Op]:
        """Returns the operations that read these inputs, and closes the others."""


class _Connection(NamedTuple):
    """A connection from a track, before latency compensation."""

    track: int
    tap: Tap = "post_fader"
    effect: int = 0
    gains: Gains = STRAIGHT
    role: Hashable = None  # Tells apart two connections from the same tap to the same bus.


def _of_send(track: int, send: Send) -> _Connection:
    return _Connection(track, send.tap, send.effect, fader_gains(send.gain_db, send.pan), "send")


def _of_contribution(source: Contribution) -> _Connection:
    gains = STRAIGHT if source.side is None else ONE_SIDE[source.side]
    return _Connection(source.track, source.tap, gains=gains, role=source.side)


def _levels(needs: Mapping[int, Iterable[int | str]]) -> list[list[int]]:
    order = TopologicalSorter({id: [n for n in needed if isinstance(n, int)] for id, needed in needs.items()})
    order.prepare()
    levels = []
    while ready := order.get_ready():
        levels.append(list(ready))
        order.done(*ready)
    return levels


class MixerGraph:
    def __init__(self, rate: int, pool: Pool, inputs: Inputs, microphone: Line) -> None:
        self.strips: dict[int, Strip] = {}
        self.outputs: dict[Output, SummingBus] = {}
        self.delayed: dict[Output, int] = {}  # See Strip.delayed.
        self.stages = Stages(rate)
        self.latency = self.lag = 0
        self.changing = False
        self._rate, self._pool, self._inputs, self._microphone = rate, pool, inputs, microphone
        self._key_sounds: Mapping[int, Bus] = {}
        self._open: set[int] = set()
        self._was_open: set[int] = set()
        self._waiting: set[int] = set()
        self._muted: frozenset[int] = frozenset()
        self._solo = SummingBus(rate)  # Feeds only the solo meter. Outputs that play solo have their own sums.
        self._solo_meter: Op | None = None

    def ops(
        self, mix: Mix, voice: Source, heard: bool, outputs: Iterable[Output], key_rack: KeyRack | None
    ) -> list[Op]:
        """Returns the mixer's operations, which sum each output on its bus in `self.outputs` (silence if unfed)."""
        self._key_sounds = key_rack.outputs if key_rack else {}
        self._follow(mix, heard, key_rack.inserts if key_rack else {})
        links: dict[int | Output, list[_Connection]] = defaultdict(list)
        for track in mix.tracks:
            for target in track.outputs:
                links[target].append(_Connection(track.id))
            for send in track.sends:
                links[send.to].append(_of_send(track.id, send))
        keys = {track.id: [_Connection(track.duck.by)] for track in mix.tracks if track.duck}
        levels = [
            [self._strip_ops(self.strips[id], links[id], keys.get(id, []), voice) for id in level]
            for level in self._compensate_latency(links, keys, voice)
        ]

        for output, sources in mix.feeds.items():
            links[output] += map(_of_contribution, sources)
        names = {*outputs, *mix.feeds}
        names |= {name for name, bus in self.outputs.items() if bus.heard}
        self.outputs = {name: self.outputs.get(name) or SummingBus(self._rate) for name in names}
        self.delayed = {name: self._delayed(links[name]) for name in names}
        mixes = [bus.ops(self._wires(links[name], self.latency)) for name, bus in self.outputs.items()]

        mixes += self._solo_ops([_Connection(track.id, "pre_fader") for track in mix.tracks if track.id in mix.soloed])

        self._tidy(mix)
        in_use = {name for strip in self.strips.values() for name in strip.input.heard if isinstance(name, str)}
        return [*self._inputs.ops(in_use), *self.stages.ops([*levels, mixes])]

    def solo_level(self) -> Level:
        return level_of(self._solo_meter.node) if self._solo_meter else Level()

    def _solo_ops(self, links: list[_Connection]) -> list[list[Op]]:
        self._solo.forget_faded()
        if not (links or self._solo.heard):
            self._solo_meter = None
            return []
        self._solo_meter = self._solo_meter or Node("meter", self._rate).on(self._solo.bus)
        return [[*self._solo.ops(self._wires(links, self.latency)), self._solo_meter]]

    def close(self) -> None:
        """Drops every track and closes the inputs. Call it once the mixer is silent."""
        for id in list(self.strips):
            self._drop(id)
        self._inputs.ops(set())

    def _follow(self, mix: Mix, heard: bool, holds: Mapping[int, list[HoldUnit]]) -> None:
        self._drop_tails_for({t.id for t in mix.tracks if t.kind != "audio"} & self._muted - mix.muted)
        wanted, self._muted = {track.id for track in mix.tracks if heard} - mix.muted - self._waiting, mix.muted
        for track in mix.tracks:
            if track.id not in self.strips:
                line = self._microphone if track.id == MICROPHONE else Line(self._rate, self._pool)
                self.strips[track.id] = Strip(self._rate, track, line)
            self.strips[track.id].track, self.strips[track.id].soloed = track, track.id in mix.soloed
        for id, strip in self.strips.items():
            strip.line.holds = holds.get(id, ())
            strip.line.follow(strip.track.chain, id in wanted)
            strip.input.forget_faded()
            strip.key.forget_faded()
        for bus in self.outputs.values():
            bus.forget_faded()
        self._was_open, self._open = self._open, {id for id in wanted if not self.strips[id].line.closing}

    def _drop_tails_for(self, unmuted_buses: set[int]) -> None:
        """Clears reverb and delay tails upstream of buses being unmuted. The buses stay muted until the tails fade."""
        upstream: set[int | str] = {*unmuted_buses}
        unvisited = list(unmuted_buses & self.strips.keys())
        while unvisited:
            for id in self.strips[unvisited.pop()].input.heard - upstream:
                upstream.add(id)
                if isinstance(id, int):
                    self.strips[id].line.chain.drop_tails()
                    unvisited.append(id)
        self._waiting |= unmuted_buses
        if self._waiting and not any(strip.line.chain.has_old_tails for strip in self.strips.values()):
            self._waiting.clear()

    def _compensate_latency(
        self, links: dict[int | Output, list[_Connection]], keys: dict[int, list[_Connection]], voice: Source
    ) -> list[list[int]]:
        """Orders the tracks, and sets the input latency of each."""
        heard = {id: strip.input.heard | strip.key.heard for id, strip in self.strips.items()}
        try:
            levels = _levels({id: [*heard[id], *(n.track for n in links[id] + keys.get(id, []))] for id in heard})
        except CycleError:  # A connection was reversed. Add the new ones after the old have faded out.
            levels = _levels(heard)
            for id, strip in self.strips.items():
                links[id] = [link for link in links[id] if link.track in strip.input.connected]
                keys[id] = [link for link in keys.get(id, []) if link.track in strip.key.connected]
        for strip in (self.strips[id] for level in levels for id in level):
            own, key = links[strip.track.id], keys.get(strip.track.id, [])
            # The ducking side chain is needed only at the end of the chain.
            needs = [*map(self._latency_at, own), *(self._latency_at(link) - strip.line.chain.latency for link in key)]
            lags = [self.strips[link.track].lag for link in own]
            lags += (source.lag for source in self._sources(strip, voice).values())
            strip.input_latency, strip.lag = max([0, *needs]), max([0, *lags])
            strip.delayed = self._delayed(own)
            if strip.track.id not in self._was_open:
                strip.missed = strip.delayed
        self.latency = max(strip.latency for strip in self.strips.values())
        self.lag = max(strip.lag for strip in self.strips.values())
        return levels

    def _delayed(self, links: Iterable[_Connection]) -> int:
        sources = (self.strips[link.track] for link in links if link.track in self._was_open)
        return max((strip.delayed + strip.delay for strip in sources), default=0)

    def _sources(self, strip: Strip, voice: Source) -> dict[str, Source]:
        if strip.track.id == MICROPHONE:
            return {"": voice}
        return {name: self._inputs.source(name) for name in strip.track.inputs}

    def _latency_at(self, link: _Connection) -> int:
        return self.strips[link.track].tap(link.tap, link.effect)[1]

    def _wires(self, links: Iterable[_Connection], input_latency: int) -> dict[Hashable, Wire]:
        """Returns the wanted connections. A muted track has none, so the audio left in their delays is never heard."""
        wires: dict[Hashable, Wire] = {}
        for link in links:
            if link.track in self._open:
                strip = self.strips[link.track]
                bus, latency = strip.tap(link.tap, link.effect)
                twin = 0  # Numbers the sends from one point to one bus. Their names may change, so cannot be keys.
                while (bus, link.role, twin) in wires:
                    twin += 1
                wires[bus, link.role, twin] = Wire(bus, link.track, link.gains, input_latency - latency + strip.delay)
        return wires

    def _strip_ops(self, strip: Strip, links: list[_Connection], key: list[_Connection], voice: Source) -> list[Op]:
        wires = self._wires(links, strip.input_latency)
        for name, source in self._sources(strip, voice).items():
            wires[source.bus] = Wire(source.bus, name, delay=strip.input_latency)
        if key_sounds := self._key_sounds.get(
            strip.track.id
        ):  # A key must sound now, so it gets no latency compensation.
            wires[key_sounds] = Wire(key_sounds, "")
        return strip.ops(wires, self._wires(key, strip.latency))

    def _tidy(self, mix: Mix) -> None:
        parts: list[Strip | SummingBus] = [*self.strips.values(), *self.outputs.values(), self._solo]
        self.changing = bool(self._waiting) or any(part.changing for part in parts)
        for strip in self.strips.values():
            strip.reset_taps(unused_too=not self.changing)
        if not self.changing and (removed := self.strips.keys() - {track.id for track in mix.tracks}):
            for id in removed:
                self._drop(id)
            self.changing = True  # This program still has the closing connections, so plan again.

    def _drop(self, id: int) -> None:
        if (line := self.strips.pop(id).line) is not self._microphone:
            line.chain.restart(())
