"""Connects a core on another clock, such as an ALSA card's, to PipeWire through a second filter and a clock bridge."""

from collections.abc import Callable

from dp.audio.core import Bus, Core, Node, Op
from dp.audio.devices.pipewire.filter import Filter, Route
from dp.audio.devices.system import DeviceLink
from dp.audio.link import ring_for
from dp.audio.ports import MARGIN_S, Listener, port

RING_S = 0.5


class BridgedRoute(DeviceLink):
    """A route that waits for the PipeWire server, and reconnects when the server restarts or changes its rate."""

    def __init__(
        self, rate: int, output: bool, new_filter: Callable[[], Filter | None], new_route: Callable[[Filter], Route]
    ) -> None:
        self._rate, self._output, self._new_filter, self._new_route = rate, output, new_filter, new_route
        self._filter: Filter | None = None
        self._route: Route | None = None
        self._bridge: Listener | None = None
        self._silence = Node("copy", rate)
        self._ring = ring_for(RING_S, rate)
        self._push = port("push", rate, ring=self._ring)
        self._bus = Bus()  # Used by the filter's own core, not the engine's.

    @property
    def connected(self) -> bool:
        return bool(self._route and self._bridge and self._route.connected)

    @property
    def backlog_s(self) -> float:
        return self._route.backlog_s + self._bridge.backlog_s if self._route and self._bridge else 0.0

    def ops(self, bus: Bus) -> list[Op]:
        if self._output:
            return self._push(bus)
        return [self._silence.on(bus), *([self._bridge.on(bus, MARGIN_S)] if self._bridge else [])]

    def poll(self) -> bool:
        before, filter = self._bridge, self._filter
        if filter and (filter.connection.lost or (filter.core and filter.core.rate != filter.rate)):
            self.close()
        if not self._filter and (filter := self._new_filter()):
            self._filter, self._route = filter, self._new_route(filter)
        if self._filter and self._route:
            self._filter.connect_routes()
            self._play(self._filter, self._route)
        self.delay_s = self._bridge.delay_s if self._bridge else 0.0
        return self._bridge is not before and not self._output

    def close(self) -> None:
        if self._filter:
            self._filter.close()
        self._filter = self._route = self._bridge = None

    def _play(self, filter: Filter, route: Route) -> None:
        if starting := not filter.core and bool(filter.rate) and route.connected:
            filter.attach(Core(filter.rate, 0, 0))
        if not (core := filter.core) or not (starting or route.poll()):
            return
        if starting and self._output:
            self._bridge = Listener(core.rate, self._ring.memory)
        elif starting:
            self._ring = ring_for(RING_S, core.rate)
            self._push, self._bridge = port("push", core.rate, ring=self._ring), Listener(self._rate, self._ring.memory)
        assert self._bridge
        if self._output:
            core.submit([self._silence.on(self._bus), self._bridge.on(self._bus, MARGIN_S), *route.ops(self._bus)])
        else:
            core.submit([*route.ops(self._bus), *self._push(self._bus)])
