"""The mixer's devices on PipeWire: outputs such as dp Game that applications can be sent to, and dp Stream."""

from dp.audio.devices.names import virtual_output_name
from dp.audio.devices.pipewire.connection import Connection, connect
from dp.audio.devices.pipewire.server import SOURCE, VIRTUAL_DEVICE
from dp.audio.devices.server import listeners_of
from dp.state.applications import VIRTUAL_OUTPUT

STREAM_SOURCE = "dp_stream"


class VirtualDevices:
    """Creates and removes the mixer's virtual outputs, and dp Stream.

    An output ends with this connection, and the server then moves its applications back to the default output.
    dp Stream outlives the connection, like dp Microphone, since its listeners would be moved to the raw microphone.
    """

    def __init__(self) -> None:
        self._connection: Connection | None = None
        self._outputs: dict[str, int] = {}  # Each output's proxy, by the track input that captures it.

    def keep(self, track_inputs: frozenset[str], stream: bool) -> bool:
        """Keeps an output for each of `track_inputs`, and dp Stream if `stream`. This may wait for the server.

        Returns whether to call again soon, even with the same arguments.
        """
        if self._connection and self._connection.lost:
            self.close()
        connection = self._connection = self._connection or connect(lambda: None)
        if not (connection and connection.roundtrip()):
            return bool(track_inputs or stream)
        for name in self._outputs.keys() - track_inputs:
            connection.release(self._outputs.pop(name))
        for name in track_inputs - self._outputs.keys():
            self._outputs[name] = connection.create("adapter", "Node", _output_properties(name))
        return self._keep_stream(connection, stream) or bool(track_inputs)

    def close(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection, self._outputs = None, {}

    @staticmethod
    def _keep_stream(connection: Connection, wanted: bool) -> bool:
        source = (graph := connection.graph).named(STREAM_SOURCE)
        if wanted and not source:
            properties = {**SOURCE, "node.name": STREAM_SOURCE, "node.description": "dp Stream"}
            proxy = connection.create("adapter", "Node", properties)
            connection.roundtrip()
            connection.release(proxy)
        elif source and not (wanted or listeners_of(graph, source)):
            connection.destroy(source.id)
            connection.roundtrip()
        return wanted or bool(connection.graph.named(STREAM_SOURCE))


def _output_properties(track_input: str) -> dict[str, object]:
    return {
        **VIRTUAL_DEVICE,
        "media.class": "Audio/Sink",
        "node.name": virtual_output_name(track_input),
        "node.description": f"dp {track_input.removeprefix(VIRTUAL_OUTPUT)}",
        "dp.input": track_input,
    }
