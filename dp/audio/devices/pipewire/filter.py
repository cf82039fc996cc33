"""dp's node in the graph. The core runs in its callback, so everything linked to it shares one clock."""

from collections.abc import Callable, Sequence
from typing import Any

from dp.audio.core import Bus, Core, Node, Op, ffi, lib
from dp.audio.devices.graph import Graph, Port
from dp.audio.devices.pipewire import library
from dp.audio.devices.pipewire.connection import APPLICATION, Connection
from dp.audio.devices.pipewire.mixer_entry import MixerEntry
from dp.audio.devices.pipewire.patchbay import Patchbay, Wire, is_linked
from dp.audio.devices.pointers import address_of, function_of
from dp.audio.devices.system import DeviceLink
from dp.errors import DpError

REALTIME_PROCESS, MAP_BUFFERS = 1 << 2, 1 << 0
SIDES = ("FL", "FR")
GAIN_RAMP_S = 0.01
SERVER_GONE = "PipeWire is not running. dp waits for it."

Pair = tuple[Port, Port]  # Another node's left and right. A mono port is both.
Peers = Callable[[Graph], Sequence[Pair]]
FORCED_BLOCKS = (96,)  # PipeWire rounds a block that is only asked for down to a power of two.


class Filter:
    def __init__(self, connection: Connection, block: int, rate: int | None, wake: Callable[[], None]) -> None:
        """`block` and `rate` are only requests. The graph runs at the smallest block that any application asks for."""
        self.connection, self.wake, pw = connection, wake, connection.pw
        self.core: Core | None = None
        self.closed = False
        self.routes: list[Route] = []
        self._patchbay = Patchbay(connection)
        self._ports: dict[str, Any] = {}
        self._wires: set[Wire] = set()
        self._wired_for: tuple[Graph, list[Route]] | None = None
        get_buffer = function_of("void*(*)(void*, uint32_t)", pw.pw_filter_get_dsp_buffer)
        self._native = ffi.gc(lib.dp_filter_new(get_buffer), lib.dp_filter_free)
        self._listener = library.Listener({7: address_of(lib.dp_filter_process)})
        properties = {
            **APPLICATION,
            "node.name": "dp",
            "node.description": "dp",
            "media.type": "Audio",
            "media.category": "Duplex",
            "media.role": "DSP",
            "node.always-process": True,
            "node.latency": f"{block}/{rate or 48000}",
            **({"node.force-quantum": block} if block in FORCED_BLOCKS else {}),
            **({"node.rate": f"1/{rate}"} if rate else {}),
        }
        with connection.locked():
            self._filter = pw.pw_filter_new(connection.core, b"dp", connection.properties(properties))
            hook, events = self._listener.hook, self._listener.events
            pw.pw_filter_add_listener(self._filter, hook, events, address_of(self._native))
            pw.pw_filter_connect(self._filter, REALTIME_PROCESS, None, 0)
        connection.before_closing.append(self.close)

    @property
    def rate(self) -> int:
        """The graph's sample rate, or 0 before the first cycle."""
        return int(lib.dp_filter_rate(self._native))

    @property
    def cycles(self) -> int:
        return int(lib.dp_filter_cycles(self._native))

    @property
    def node_id(self) -> int:
        return int(self.connection.pw.pw_filter_get_node_id(self._filter))

    def attach(self, core: Core) -> None:
        self.core = core
        lib.dp_filter_attach(self._native, core.pointer, core.rate)

    def port(self, name: str, output: bool) -> Any:
        """Returns the named port, adding it if new. No port is removed, as the audio thread may still read it."""
        if self.connection.lost:
            raise DpError(SERVER_GONE)
        if name not in self._ports:
            connection, direction = self.connection, library.OUTPUT if output else library.INPUT
            values = {"port.name": name, "format.dsp": "32 bit float mono audio", "audio.channel": name[-2:]}
            with connection.locked():
                properties = connection.properties(values)
                handle = connection.pw.pw_filter_add_port(self._filter, direction, MAP_BUFFERS, 8, properties, None, 0)
            if not (handle and (port := lib.dp_filter_add_port(self._native, ffi.cast("void*", handle), output))):
                raise DpError("dp has used up its PipeWire ports. Choose the devices again to free them.")
            self._ports[name] = port
        return self._ports[name]

    def connect_routes(self) -> None:
        """Links each route to those of its peer ports that exist now. This is cheap while the graph is unchanged."""
        graph = self.connection.graph
        if self.connection.lost or self.closed:
            return
        if not self._wired_for or self._wired_for[0] is not graph or self._wired_for[1] != self.routes:
            self._wired_for = graph, self.routes.copy()
            self._wires = {wire for route in self.routes for wire in route.wire(graph)}
        self._patchbay.keep(graph, self._wires)

    def close(self) -> None:
        """Destroys the filter, and returns once its callback no longer runs the core. A second call does nothing."""
        if self.closed:
            return
        self.closed = True
        self.connection.before_closing.remove(self.close)
        for route in self.routes.copy():
            route.close()
        self._patchbay.keep(Graph(), set())
        with self.connection.locked():
            self.connection.pw.pw_filter_destroy(self._filter)


class Route(DeviceLink):
    """A stereo pair of the filter's ports, linked to other nodes' ports whenever those exist."""

    def __init__(
        self, filter: Filter, name: str, output: bool, peers: Peers, mixer_title: str = "", gain: float = 1.0
    ) -> None:
        """`peers` finds the ports to link to. A `mixer_title` gives the route a row in the desktop's volume mixer."""
        self._filter, self._output, self._peers, self._gain = filter, output, peers, gain
        self._names = [f"{name}_{side}" for side in SIDES]
        self._left, self._right = (filter.port(name, output) for name in self._names)
        self._entry = MixerEntry(filter.connection, mixer_title, output, filter.wake) if mixer_title else None
        self._nodes: tuple[Node, Node] | None = None
        self._wires: list[Wire] = []
        self._share = 1.0
        self._planned_gain = self.gain
        filter.routes.append(self)

    @property
    def gain(self) -> float:
        return self._gain * self._share * (self._entry.gain if self._entry else 1)

    @property
    def connected(self) -> bool:
        graph = self._filter.connection.graph
        return bool(self._wires) and all(is_linked(graph, wire) for wire in self._wires)

    @property
    def backlog_s(self) -> float:
        core = self._filter.core
        return 2 * core.statistics().block / core.rate if core else 0.0

    def wire(self, graph: Graph) -> list[Wire]:
        """Returns the links that this route needs in `graph`."""
        peers = self._peers(graph)
        own = {port.name: port for port in graph.ports_of(self._filter.node_id, self._output)}
        pairs = [(own[name], pair[side]) for pair in peers for side, name in enumerate(self._names) if name in own]
        self._wires = [self._wire(*pair) for pair in pairs] if len(pairs) == 2 * len(peers) else []
        # PipeWire sums the two sides that meet at a mono device.
        self._share = 0.5 if self._output and any(left == right for left, right in peers) else 1.0
        entry_ports = graph.ports_of(self._entry.node_id, self._output) if self._entry else []
        return self._wires + [self._wire(port, left) for port in entry_ports[:1] for left, _ in peers[:1]]

    def ops(self, bus: Bus) -> list[Op]:
        assert self._filter.core
        rate, self._planned_gain = self._filter.core.rate, self.gain
        self._nodes = self._nodes or (Node("filter_out" if self._output else "filter_in", rate), Node("gain", rate))
        ports = self._nodes[0].on(bus, left=self._left, right=self._right)
        gain = self._nodes[1].on(bus, gain=self._planned_gain, ramp=round(GAIN_RAMP_S * rate), hold=0)
        return [gain, ports] if self._output else [ports, gain]

    def poll(self) -> bool:
        return self._nodes is not None and self.gain != self._planned_gain

    def close(self) -> None:
        if self in self._filter.routes:
            self._filter.routes.remove(self)
            entry, self._entry = self._entry, None
            if entry:
                entry.close()

    def _wire(self, own: Port, peer: Port) -> Wire:
        return (own, peer) if self._output else (peer, own)
