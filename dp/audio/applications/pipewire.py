"""On PipeWire, an application's stream is simply linked to dp as well as to its output."""

from collections import defaultdict
from collections.abc import Iterable

from dp.audio.devices.graph import Graph, Node, Port
from dp.audio.devices.names import application_of, port_name, program_of, virtual_output_name
from dp.audio.devices.pipewire.filter import Pair
from dp.audio.devices.pipewire.system import PipeWire
from dp.audio.link import Link
from dp.errors import DpError
from dp.state.applications import APPLICATION, DESKTOP, NEEDS_PIPEWIRE, SPEAKERS, VIRTUAL_OUTPUT, Application
from dp.state.devices import SYSTEM_DEFAULT

SIDE_PAIRS = (("FL", "FR"), ("RL", "RR"), ("SL", "SR"))


def _as_stereo(ports: list[Port]) -> list[Pair]:
    """Returns ports as left and right pairs. Rear and side channels go to their sides, and the centre to both."""
    by_channel = {port.channel: port for port in ports}
    pairs = [(by_channel[left], by_channel[right]) for left, right in SIDE_PAIRS if {left, right} <= by_channel.keys()]
    pairs += [(by_channel[centre], by_channel[centre]) for centre in ("FC", "MONO") if centre in by_channel]
    return pairs or [(port, ports[min(1, len(ports) - 1)]) for port in ports[:1]]


def _streams(graph: Graph) -> list[Node]:
    return [n for n in graph.nodes.values() if n.get("media.class") == "Stream/Output/Audio" and not n.is_ours]


def _carrying_dp(graph: Graph) -> set[int]:
    """Returns the ids of nodes that dp plays into, such as a headphone equaliser. Capturing one would feed back."""
    sources = [n for n in graph.nodes.values() if n.is_ours and n.get("media.class") != "Audio/Sink"]
    return {node.id for source in sources for node in graph.downstream(source.id)}


class PipeWirePlayback:
    def __init__(self, system: PipeWire) -> None:
        self._system = system
        self._listed: tuple[Graph, tuple[Application, ...]] = Graph(), ()

    def applications(self) -> tuple[Application, ...]:
        graph = connection.graph if (connection := self._system.connection) else Graph()
        if graph is not self._listed[0]:
            self._listed = graph, self._applications(graph)
        return self._listed[1]

    def capture(self, track_input: str, rate: int) -> Link:
        if not self._system.connection:
            raise DpError(NEEDS_PIPEWIRE)
        return self._system.route(port_name(track_input), False, lambda graph: self._peers(graph, track_input), rate)

    def _applications(self, graph: Graph) -> tuple[Application, ...]:
        on_desktop, found = self._on_desktop(graph), defaultdict[str, list[Node]](list)
        for stream in _streams(graph):
            if not stream.get("node.link-group"):  # A stream in a link group is half of a loopback or a filter.
                found[application_of(stream)].append(stream)

        def outputs(streams: list[Node]) -> tuple[str, ...]:
            virtual = {node.get("dp.input") for stream in streams for node in graph.fed_by(stream.id)} - {""}
            return (*[DESKTOP] * any(stream in on_desktop for stream in streams), *sorted(virtual))

        return tuple(Application(name, program_of(found[name][0]), outputs(found[name])) for name in sorted(found))

    def _on_desktop(self, graph: Graph) -> list[Node]:
        """Returns the streams that play on the default output, without dp's. The output's monitor would include dp."""
        sink, looped = self._system.directory.default(graph, "output"), _carrying_dp(graph)
        streams = [stream for stream in _streams(graph) if stream.id not in looped]
        direct = [stream for stream in streams if sink in graph.fed_by(stream.id)]
        # An equaliser that dp also plays through cannot be captured, so capture the applications that feed it.
        left_out = [stream for stream in _streams(graph) if stream.id in looped and sink in graph.fed_by(stream.id)]
        before = [
            stream
            for stream in streams
            if not stream.get("node.link-group") and any(node in left_out for node in graph.downstream(stream.id))
        ]
        return direct + [stream for stream in before if stream not in direct]

    def _peers(self, graph: Graph, track_input: str) -> list[Pair]:
        return [pair for node in self._nodes(graph, track_input) for pair in _as_stereo(graph.ports_of(node.id, True))]

    def _nodes(self, graph: Graph, track_input: str) -> Iterable[Node]:
        """Returns the nodes to capture for a track input. An output device is captured from its monitor ports."""
        if track_input == DESKTOP:
            return self._on_desktop(graph)
        if track_input.startswith(VIRTUAL_OUTPUT):
            return filter(None, [graph.named(virtual_output_name(track_input))])
        if track_input.startswith(SPEAKERS):
            name = track_input.removeprefix(SPEAKERS) or SYSTEM_DEFAULT
            return filter(None, [self._system.directory.find(graph, "output", name)])
        name = track_input.removeprefix(APPLICATION)
        return [n for n in _streams(graph) if Application(application_of(n), program_of(n)).answers_to(name)]
