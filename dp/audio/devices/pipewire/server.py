"""dp Microphone on PipeWire: a node that belongs to the server, so that it outlives every process of dp."""

from collections.abc import Callable

from dp.audio.devices.pipewire.connection import ANSWER_S, Connection, connect
from dp.audio.devices.pipewire.devices import label_of, printable
from dp.audio.devices.pipewire.graph import APPLICATION_ID, Graph, Node
from dp.audio.devices.server import SourceStatus
from dp.errors import DpError
from dp.state.devices import PIPEWIRE, VIRTUAL_SOURCE, VIRTUAL_SOURCE_LABEL

SOURCE = {
    "factory.name": "support.null-audio-sink",
    "media.class": "Audio/Source/Virtual",
    "node.name": VIRTUAL_SOURCE,
    "node.description": VIRTUAL_SOURCE_LABEL,
    "application.id": APPLICATION_ID,
    "audio.position": "[ FL FR ]",
    "object.linger": True,
    "priority.session": -1000,  # Any real microphone becomes the default before it.
    "priority.driver": 0,
    "monitor.channel-volumes": True,  # So that muting it in the desktop's settings silences it.
}
MOST_LISTENERS = 32


def application_of(node: Node) -> str:
    return printable(node.get("application.name")) or label_of(node)


def listeners_of(graph: Graph, source: Node) -> tuple[str, ...]:
    """The level meters of volume mixers do not count."""
    nodes = [node for node in graph.fed_by(source.id) if not node.is_ours and node.get("stream.monitor") != "true"]
    return tuple(sorted(set(map(application_of, nodes))))[:MOST_LISTENERS]


def is_looped(graph: Graph, source: Node) -> bool:
    return any(node.is_ours and node.get("media.class") == "Stream/Input/Audio" for node in graph.downstream(source.id))


class PipeWireServer:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    @classmethod
    def find(cls, on_change: Callable[[], None]) -> "PipeWireServer | None":
        if not (connection := connect(on_change)):
            return None
        # Some desktops run PipeWire for screen sharing alone, beside PulseAudio.
        if connection.ready.wait(ANSWER_S) and connection.graph.carries_audio:
            return cls(connection)
        connection.close()
        return None

    @property
    def name(self) -> str:
        return f"{PIPEWIRE} {self._connection.version}"

    def status(self) -> SourceStatus:
        if self._connection.lost:
            raise DpError("PipeWire has stopped")
        graph = self._connection.graph
        if not (source := self._source(graph)):
            return SourceStatus()
        return SourceStatus(f"{PIPEWIRE}:{VIRTUAL_SOURCE}", listeners_of(graph, source), is_looped(graph, source))

    def add_source(self) -> None:
        self._remove_pipe_source()
        proxy = self._connection.create("adapter", "Node", SOURCE)
        answered = self._connection.roundtrip()
        self._connection.release(proxy)
        if not (answered and self._source(self._connection.graph)):
            raise DpError("PipeWire did not make it" if answered else "PipeWire does not answer")

    def remove_source(self) -> None:
        if source := self._source(self._connection.graph):
            self._connection.destroy(source.id)
            self._connection.roundtrip()

    def close(self) -> None:
        self._connection.close()

    @staticmethod
    def _source(graph: Graph) -> Node | None:
        return next((node for node in graph.nodes.values() if node.name == VIRTUAL_SOURCE and node.is_ours), None)

    def _remove_pipe_source(self) -> None:
        """An earlier release made dp Microphone as a pipe source, which a crash of it may have left."""
        if old := self._connection.graph.named(VIRTUAL_SOURCE):
            self._connection.destroy(old.id)
