"""One track of the mixer: its inputs summed, its chain, ducking, the fader and a meter."""

from collections.abc import Hashable, Mapping

from dp.audio.core import Bus, Node, Op
from dp.audio.planner.levels import level_of
from dp.audio.planner.line import Line
from dp.audio.planner.pool import Unit, is_playable
from dp.audio.planner.summing_bus import SummingBus, Wire, fader_gains
from dp.state.mixer import Duck, Tap, Track
from dp.state.snapshot import TrackReading

DUCKING_RATIO = 20


def _shaped(wire: Wire, track: Track) -> Wire:
    """Applies the track's polarity and mono switch to what goes into it."""
    sign = -1 if track.inverted else 1
    (a, b), (c, d) = wire.gains
    if track.mono:
        a, b = c, d = (a + c) / 2, (b + d) / 2
    return wire._replace(gains=((sign * a, sign * b), (sign * c, sign * d)))


class Strip:
    def __init__(self, rate: int, track: Track, line: Line) -> None:
        self.track, self.line = track, line
        self.input, self.key = SummingBus(rate), SummingBus(rate)
        self.soloed = False
        self.input_latency = 0  # In frames, after latency compensation.
        self.lag = 0  # Frames of delay beyond `input_latency`, from a jitter buffer or a device upstream.
        self.delayed = 0  # Frames of audio held upstream in the delays that the user set.
        self.missed = 0  # `delayed` at the last unmute. That many frames predate the unmute, and are skipped.
        self._rate, self._fader = rate, SummingBus(rate)
        self._meter = Node("meter", rate)
        self._after_fader, self._before_fader = self._meter.on(self._fader.bus), self._meter.on(self.input.bus)
        self._ducker: Node | None = None
        self._duck = Duck(track.id)
        self._taps: dict[Unit | None, Bus] = {}
        self._tapped: set[Unit | None] = set()

    @property
    def latency(self) -> int:
        return self.input_latency + self.line.chain.latency

    @property
    def delay(self) -> int:
        return round(self.track.delay_ms * self._rate / 1000)

    @property
    def changing(self) -> bool:
        return self.line.changing or self.input.changing or self.key.changing

    def tap(self, where: Tap, effect: int = 0) -> tuple[Bus, int]:
        """Returns the bus at a tap point, and its latency. `effect` is the place in the chain, for "after_effect"."""
        if where in ("post_fader", "pre_fader"):
            return self._fader.bus if where == "post_fader" else self.input.bus, self.latency
        count = sum(map(is_playable, self.track.chain[: effect + 1])) if where == "after_effect" else 0
        before = self.line.chain.units[:count]
        self._tapped.add(after := before[-1] if before else None)
        if after not in self._taps:
            self._taps[after] = Bus()
        return self._taps[after], self.input_latency + sum(unit.latency for unit in before)

    def reset_taps(self, unused_too: bool) -> None:
        """Call after each plan. Pass `unused_too` once no send is fading, to drop the taps that went unused."""
        if unused_too and len(self._taps) > len(self._tapped):
            self._taps = {after: self._taps[after] for after in self._tapped}
        self._tapped.clear()

    def ops(self, inputs: Mapping[Hashable, Wire], key: Mapping[Hashable, Wire]) -> list[Op]:
        track, bus, shaped = self.track, self.input.bus, self.track.mono or self.track.inverted
        return [
            *self.input.ops({name: _shaped(wire, track) for name, wire in inputs.items()} if shaped else inputs),
            *self.line.ops(bus, self.input_latency + self.lag + self.missed, self._taps),
            *(self._ducking(key) if track.duck or self._ducker else ()),
            *self._fader.ops({None: Wire(bus, track.id, fader_gains(track.gain_db, track.pan))}),
            self._before_fader if self.soloed else self._after_fader,
        ]

    def reading(self) -> TrackReading:
        level = level_of(self._meter)
        return TrackReading(level.peak_db, level.rms_db, round(self._ducker.gauge(), 1) if self._ducker else 0.0)

    def _ducking(self, key: Mapping[Hashable, Wire]) -> list[Op]:
        """Returns the ducking operations.

        The node is kept after ducking is switched off, so that the level recovers smoothly.
        """
        self._ducker = self._ducker or Node("compressor", self._rate)
        self._duck = duck = self.track.duck or self._duck
        ducked = self._ducker.on(
            self.input.bus,
            self.key.bus,
            threshold_db=duck.threshold_db,
            ratio=DUCKING_RATIO,
            range_db=duck.depth_db,
            attack_s=duck.attack_ms / 1000,
            release_s=duck.release_ms / 1000,
        )
        return [*self.key.ops(key), ducked]
