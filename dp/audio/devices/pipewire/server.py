"""dp Microphone on PipeWire: a node that belongs to the server, so that it outlives every process of dp."""

from collections.abc import Callable

from dp.audio.devices.graph import APPLICATION_ID
from dp.audio.devices.pipewire.connection import ANSWER_S, Connection, connect
from dp.audio.devices.server import SourceStatus, source_status, virtual_source
from dp.errors import DpError
from dp.state.devices import PIPEWIRE, VIRTUAL_SOURCE, VIRTUAL_SOURCE_LABEL

VIRTUAL_DEVICE = {
    "factory.name": "support.null-audio-sink",
    "application.id": APPLICATION_ID,
    "audio.position": "[ FL FR ]",
    "priority.session": -1000,  # So that any real device is preferred as the default.
    "priority.driver": 0,
    "monitor.channel-volumes": True,  # So that muting it in the desktop's settings silences it.
}
SOURCE = {**VIRTUAL_DEVICE, "media.class": "Audio/Source/Virtual", "object.linger": True}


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
        return source_status(PIPEWIRE, self._connection.graph)

    def add_source(self) -> None:
        self._remove_pipe_source()
        proxy = self._connection.create(
            "adapter", "Node", {**SOURCE, "node.name": VIRTUAL_SOURCE, "node.description": VIRTUAL_SOURCE_LABEL}
        )
        answered = self._connection.roundtrip()
        self._connection.release(proxy)
        if not (answered and virtual_source(self._connection.graph)):
            raise DpError("PipeWire did not make it" if answered else "PipeWire does not answer")

    def remove_source(self) -> None:
        if source := virtual_source(self._connection.graph):
            self._connection.destroy(source.id)
            self._connection.roundtrip()

    def close(self) -> None:
        self._connection.close()

    def _remove_pipe_source(self) -> None:
        """Removes an old dp Microphone. An earlier release made it as a pipe source, which a crash may have left."""
        if old := self._connection.graph.named(VIRTUAL_SOURCE):
            self._connection.destroy(old.id)
