"""dp Microphone on PulseAudio: a null sink that the engine plays into, and a source remapped from its monitor.

Both are modules of the server, so they outlive dp and give silence. A pipe source would hold old audio.
"""

from collections.abc import Callable
from typing import Any

from dp.audio.devices.graph import APPLICATION_ID
from dp.audio.devices.pulseaudio.connection import ANSWER_S, Connection, client, may_be_running, read_graph
from dp.audio.devices.server import SourceStatus, source_status
from dp.errors import DpError
from dp.state.devices import PULSEAUDIO, VIRTUAL_SOURCE, VIRTUAL_SOURCE_LABEL

FEED = f"{VIRTUAL_SOURCE}_feed"


def _properties(description: str) -> str:
    return f"\"device.description='{description}' application.id={APPLICATION_ID}\""


def _unload(pulse: Any) -> None:
    """Unloads dp Microphone's source, then the sink that feeds it. An earlier release's pipe source goes too."""
    for own in (f"source_name={VIRTUAL_SOURCE}", f"sink_name={FEED}"):
        for module in pulse.module_list():
            if own in (module.argument or "").split():
                pulse.module_unload(module.index)


class PulseAudioServer:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    @classmethod
    def find(cls, on_change: Callable[[], None]) -> "PulseAudioServer | None":
        if not may_be_running():
            return None
        connection = Connection(on_change)
        if connection.ready.wait(ANSWER_S) and not connection.lost:
            return cls(connection)
        connection.close()
        return None

    @property
    def name(self) -> str:
        return f"{PULSEAUDIO} {self._connection.version}"

    def status(self) -> SourceStatus:
        if self._connection.lost:
            raise DpError("PulseAudio has stopped")
        return source_status(PULSEAUDIO, self._connection.graph)

    def add_source(self) -> None:
        with client() as pulse:
            if not source_status(PULSEAUDIO, read_graph(pulse)).address:
                _unload(pulse)
                feed = _properties(f"{VIRTUAL_SOURCE_LABEL} (for dp only)")
                # With rewinds, a null sink renders up to two seconds ahead.
                form = "format=float32le rate=48000 channels=2 norewinds=1"
                pulse.module_load("module-null-sink", f"sink_name={FEED} {form} sink_properties={feed}")
                source = f"source_name={VIRTUAL_SOURCE} source_properties={_properties(VIRTUAL_SOURCE_LABEL)}"
                pulse.module_load("module-remap-source", f"master={FEED}.monitor {source}")

    def remove_source(self) -> None:
        with client() as pulse:
            _unload(pulse)

    def close(self) -> None:
        self._connection.close()
