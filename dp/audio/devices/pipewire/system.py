"""PipeWire as a sound system."""

import contextlib
import math
import time
from collections.abc import Callable

from dp.audio.devices.directory import USUAL_RATE, Directory
from dp.audio.devices.graph import Graph
from dp.audio.devices.names import port_name
from dp.audio.devices.pipewire.bridged import BridgedRoute
from dp.audio.devices.pipewire.connection import ANSWER_S, Connection, connect
from dp.audio.devices.pipewire.filter import SERVER_GONE, Filter, Pair, Peers, Route
from dp.audio.devices.pipewire.hardware import Hardware, channel_pair
from dp.audio.devices.pipewire.library import version_of
from dp.audio.devices.pipewire.virtual_devices import STREAM_SOURCE
from dp.audio.link import Link
from dp.errors import DpError
from dp.state.devices import PIPEWIRE, VIRTUAL_SOURCE, Device, Devices, Monitor

RECONNECT_S, BRIDGED_BLOCK = 0.5, 256
# PipeWire before this version mixes stereo down to mono 3 dB too loud, which would clip in most chat applications.
AVERAGES_A_DOWNMIX = (0, 3, 66)


def _inputs_of(virtual_source: str) -> Peers:
    def peers(graph: Graph) -> list[Pair]:
        ports = graph.ports_of(node.id, output=False) if (node := graph.named(virtual_source)) else []
        return [(ports[0], ports[1])] if len(ports) == 2 else []

    return peers


class PipeWire:
    def __init__(self, wake: Callable[[], None]) -> None:
        """`wake` is called, from another thread, when the graph changes."""
        self.directory = Directory(PIPEWIRE)
        self.next_rate = 0
        self._wake = wake
        self._connection: Connection | None = None
        self._hardware: Hardware | None = None
        self._listed: tuple[Graph, tuple[Device, ...]] = Graph(), ()
        self._loop = Graph(), Devices(), False
        self._connect_at = 0.0
        if connection := self._reconnect():
            connection.ready.wait(ANSWER_S)

    @property
    def connection(self) -> Connection | None:
        """The connection, or None until it is ready. A lost connection is retried here, without blocking."""
        connection = self._reconnect()
        return connection if connection and connection.ready.is_set() and not connection.lost else None

    def devices(self) -> tuple[Device, ...]:
        if not (connection := self.connection):
            return ()
        if (graph := connection.graph) is not self._listed[0]:
            self._listed = graph, self.directory.devices(graph, self._hardware.rate if self._hardware else USUAL_RATE)
        return self._listed[1]

    def open(self, devices: Devices, wide: bool) -> Hardware:
        if self._hardware:
            self._hardware.filter.close()  # A session that failed before it started has left it open.
        if not (filter := self._new_filter(devices.block, devices.rate)):
            raise DpError(SERVER_GONE)
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(filter.close)
            self._hardware = Hardware(filter, devices, self)
            on_failure.pop_all()
        return self._hardware

    def loops(self, devices: Devices) -> bool:
        """Whether the chosen output leads back into the chosen input."""
        graph = connection.graph if (connection := self.connection) else Graph()
        if self._loop[0] is not graph or self._loop[1] != devices:
            source = self.directory.find(graph, "input", devices.input, devices.input_id)
            sink = self.directory.find(graph, "output", devices.output, devices.output_id)
            self._loop = graph, devices, bool(source and sink and source in graph.downstream(sink.id))
        return self._loop[2]

    def device_input(self, name: str, rate: int) -> Link:
        def peers(graph: Graph) -> list[Pair]:
            return channel_pair(graph, self.directory.find(graph, "input", name), "input", (1, 2))

        return self.route(port_name(name), False, peers, rate)

    def monitor(self, chosen: Monitor, rate: int) -> Link:
        def peers(graph: Graph) -> list[Pair]:
            node = self.directory.find(graph, "output", chosen.output, chosen.output_id)
            return channel_pair(graph, node, "output", (1, 2))

        return self.route("headphones", True, peers, rate, "Headphones")

    def virtual_microphone(self, rate: int) -> Link:
        def gain(connection: Connection) -> float:
            return math.sqrt(0.5) if version_of(connection.version) < AVERAGES_A_DOWNMIX else 1.0

        return self.route("chat", True, _inputs_of(VIRTUAL_SOURCE), rate, gain=gain)

    def stream_source(self, rate: int) -> Link:
        return self.route("stream", True, _inputs_of(STREAM_SOURCE), rate)

    def route(
        self,
        name: str,
        output: bool,
        peers: Peers,
        rate: int,
        mixer_title: str = "",
        gain: Callable[[Connection], float] = lambda _: 1.0,
    ) -> Link:
        """Returns a link to `peers`: on the main stream's filter if it has one, and otherwise over a clock bridge."""

        def new_route(filter: Filter) -> Route:
            return Route(filter, name, output, peers, mixer_title, gain(filter.connection))

        if self._hardware and not self._hardware.filter.closed:
            return new_route(self._hardware.filter)
        return BridgedRoute(rate, output, lambda: self._new_filter(BRIDGED_BLOCK, None), new_route)

    def _new_filter(self, block: int, rate: int | None) -> Filter | None:
        return Filter(connection, block, rate, self._wake) if (connection := self.connection) else None

    def _reconnect(self) -> Connection | None:
        if (not self._connection or self._connection.lost) and time.monotonic() >= self._connect_at:
            self._connect_at = time.monotonic() + RECONNECT_S
            if self._connection:
                self._connection.close()
            self._connection = connect(self._wake, realtime=True)
        return self._connection
