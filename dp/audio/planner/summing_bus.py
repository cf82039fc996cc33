"""A bus that sums others, and is rewired without a click.

A connection that goes is faded out. One whose delay changes is replaced: it plays on until the delay of
its successor has filled, and the two are crossfaded.
"""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from dp.audio.core import Bus, Node, Op, ffi
from dp.audio.planner.line import FADE_OUT_S
from dp.effects.built_in import db_to_gain
from dp.state.mixer import OFF_DB

GAIN_RAMP_S = 0.01
Gains = tuple[tuple[float, float], tuple[float, float]]  # Indexed [output side][input side].
STRAIGHT: Gains = ((1, 0), (0, 1))
CLOSED: Gains = ((0, 0), (0, 0))


def fader_gains(gain_db: float, pan: float) -> Gains:
    """Returns the left and right gains.

    Panning lowers the far side linearly, so the centre is at full level and no side gets louder.
    """
    gain = db_to_gain(gain_db) if gain_db > OFF_DB else 0
    return (gain * min(1, 1 - pan), 0), (0, gain * min(1, 1 + pan))


class Wire(NamedTuple):
    source: Bus
    writer: int | str  # The id of the track, or the name of the input, that writes `source`.
    gains: Gains = STRAIGHT
    delay: int = 0


class _Route:
    def __init__(self, rate: int, wire: Wire) -> None:
        self.wire, self.node = wire, Node("route", rate)
        self.predecessor: _Route | None = None
        self._line = ffi.new("float[]", 2 * wire.delay) if wire.delay else ffi.NULL
        self._asked: object = None

    def op(self, bus: Bus, gains: Gains, ramp: int, linger: int = 0) -> Op:
        if (asked := (gains, ramp, linger)) != self._asked:
            self._asked, source, delay = asked, self.wire.source, self.wire.delay
            self._op = self.node.on(bus, source, gains=gains, ramp=ramp, linger=linger, delay=delay, line=self._line)
        return self._op


class SummingBus:
    def __init__(self, rate: int) -> None:
        self.bus = Bus()
        self._rate, self._ramp, self._fade = rate, round(GAIN_RAMP_S * rate), round(FADE_OUT_S * rate)
        self._clear = Node("copy", rate).on(self.bus)
        self._routes: dict[Hashable, _Route] = {}
        self._leaving: list[_Route] = []

    @property
    def changing(self) -> bool:
        return bool(self._leaving) or any(route.predecessor for route in self._routes.values())

    @property
    def connected(self) -> set[int | str]:
        return {route.wire.writer for route in self._routes.values()}

    @property
    def heard(self) -> set[int | str]:
        """Returns the writers that are connected to this bus, including those that are fading out."""
        return self.connected.union(route.wire.writer for route in self._leaving)

    def forget_faded(self) -> None:
        if self._leaving:
            self._leaving = [route for route in self._leaving if not route.node.gauge()]

    def ops(self, wires: Mapping[Hashable, Wire]) -> list[Op]:
        for key in self._routes.keys() - wires.keys():
            gone = self._routes.pop(key)
            self._leaving += filter(None, (gone, gone.predecessor))
        ops = [self._clear, *(route.op(self.bus, CLOSED, self._fade) for route in self._leaving)]
        for key, wire in wires.items():
            route = self._route(key, wire)
            ops.append(route.op(self.bus, wire.gains, self._ramp))
            if route.predecessor:
                ops.append(route.predecessor.op(self.bus, CLOSED, self._ramp, linger=route.wire.delay))
        return ops

    def _route(self, key: Hashable, wire: Wire) -> _Route:
        """Returns the route for a connection's key. One key always has the same source."""
        if not (route := self._routes.get(key)):
            route = self._routes[key] = _Route(self._rate, wire)
        elif route.predecessor and route.predecessor.node.gauge():
            route.predecessor = None
        if route.wire.delay != wire.delay and not route.predecessor:
            old, route = route, _Route(self._rate, wire)
            route.predecessor, self._routes[key] = old, route
        return route
