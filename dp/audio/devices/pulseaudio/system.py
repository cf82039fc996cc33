"""PulseAudio as a sound system."""

import time
from collections.abc import Callable

from dp.audio.devices.directory import Directory, ports_of
from dp.audio.devices.graph import Graph
from dp.audio.devices.pulseaudio.bridged import BridgedStream, Target
from dp.audio.devices.pulseaudio.connection import ANSWER_S, SERVER_GONE, Connection, may_be_running
from dp.audio.devices.pulseaudio.hardware import Hardware
from dp.audio.devices.pulseaudio.server import FEED
from dp.audio.devices.system import Side
from dp.audio.link import Link
from dp.errors import DpError
from dp.state.devices import PULSEAUDIO, Device, Devices, Monitor

RECONNECT_S = 1
NO_SERVER = Graph()


class PulseAudio:
    def __init__(self, wake: Callable[[], None]) -> None:
        """`wake` is called, from another thread, when the server's devices change."""
        self._directory, self._wake = Directory(PULSEAUDIO), wake
        self._connection: Connection | None = None
        self._connect_at = 0.0
        self._listed: tuple[Graph, tuple[Device, ...]] = Graph(), ()

    def devices(self) -> tuple[Device, ...]:
        if (graph := self._graph()) is not self._listed[0]:
            self._listed = graph, self._directory.devices(graph)
        return self._listed[1]

    def open(self, devices: Devices, wide: bool) -> Hardware:
        if not self._graph().nodes:
            raise DpError(SERVER_GONE)
        return Hardware(devices, self)

    def find(self, side: Side, name: str, id: str = "") -> Target | None:
        node = self._directory.find(graph := self._graph(), side, name, id)
        return Target(node.name, tuple(port.channel for port in ports_of(graph, node, side))) if node else None

    def loops(self, devices: Devices) -> bool:
        """Whether the chosen input is a virtual cable from the chosen output: a source remapped from its monitor."""
        source = self._directory.find(self._graph(), "input", devices.input, devices.input_id)
        sink = self.find("output", devices.output, devices.output_id)
        return bool(source and sink and source.get("device.master_device") == f"{sink.device}.monitor")

    def device_input(self, name: str, rate: int) -> Link:
        def first_pair() -> Target | None:
            target = self.find("input", name)
            return Target(target.device, target.channels[:2]) if target else None

        return BridgedStream(rate, False, "Mixer input", first_pair)

    def speakers(self, name: str, rate: int) -> Link:
        """Returns a link that captures all that an output plays, from its monitor source."""

        def monitor_source() -> Target | None:
            target = self.find("output", name)
            return Target(f"{target.device}.monitor") if target else None

        return BridgedStream(rate, False, "Echo reference", monitor_source)

    def monitor(self, chosen: Monitor, rate: int) -> Link:
        def stereo() -> Target | None:
            target = self.find("output", chosen.output, chosen.output_id)
            return Target(target.device) if target else None

        return BridgedStream(rate, True, "Headphones", stereo)

    def virtual_microphone(self, rate: int) -> Link:
        return BridgedStream(rate, True, "Chat", lambda: Target(FEED) if self._graph().named(FEED) else None)

    def _graph(self) -> Graph:
        """Returns the server's graph, reconnecting if need be. Only the first call waits for the connection."""
        if (not self._connection or self._connection.lost) and time.monotonic() >= self._connect_at:
            is_first, self._connect_at = not self._connect_at, time.monotonic() + RECONNECT_S
            self._connection = Connection(self._wake) if may_be_running() else None
            if is_first and self._connection:
                self._connection.ready.wait(ANSWER_S)
        return self._connection.graph if self._connection else NO_SERVER
