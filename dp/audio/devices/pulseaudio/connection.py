"""Follows PulseAudio's devices and recording streams, as a graph."""

import contextlib
import itertools
import os
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from dp.audio.devices.graph import Graph, Node, Port
from dp.errors import DpError
from dp.language import N_

ANSWER_S = 2
NO_INDEX = 0xFFFFFFFF
SERVER_GONE = N_("PulseAudio is not running. dp waits for it.")


def may_be_running() -> bool:
    """Whether a PulseAudio socket or address exists. This saves loading libpulse where there is no server."""
    socket = Path(os.environ.get("XDG_RUNTIME_DIR", "/"), "pulse", "native")
    return bool(os.environ.get("PULSE_SERVER")) or socket.exists()


@contextlib.contextmanager
def client() -> Iterator[Any]:
    """A pulsectl client, whose errors become DpError."""
    try:
        import pulsectl
    except OSError as error:
        raise DpError(f"libpulse cannot be loaded: {error}") from None
    try:
        with contextlib.closing(pulsectl.Pulse("dp", connect=False)) as pulse:
            pulse.connect()  # Given a timeout, pulsectl waits all of it out. libpulse has one of its own.
            yield pulse
    except (pulsectl.PulseError, pulsectl.PulseDisconnected) as error:
        raise DpError(f"PulseAudio failed ({type(error).__name__})") from None


def read_graph(pulse: Any) -> Graph:
    """Returns the server's devices and recording streams as a Graph. A monitor source counts as its sink."""
    ids, nodes, ports, links = itertools.count(), dict[int, Node](), dict[int, Port](), set[tuple[int, int]]()

    def add_port(node: Node, output: bool, number: int = 0, channel: str = "", monitor: bool = False) -> int:
        port = Port(next(ids), node.id, output, number, channel, channel, monitor)
        ports[port.id] = port
        return port.id

    def add(properties: dict[str, str], channels: list[str], output: bool, muted: bool = False) -> Node:
        node = Node(next(ids), properties, muted=muted)
        nodes[node.id] = node
        for number, channel in enumerate(channels):
            add_port(node, output, number, channel)
        return node

    def add_device(device: Any, media_class: str, output: bool) -> Node:
        named = {"node.name": device.name, "node.description": device.description, "media.class": media_class}
        return add({**device.proplist, **named}, device.channel_list, output, bool(device.mute))

    sinks = {sink.index: add_device(sink, "Audio/Sink", False) for sink in pulse.sink_list()}
    sources = {
        source.index: sinks.get(source.monitor_of_sink) or add_device(source, "Audio/Source", True)
        for source in pulse.source_list()
        if source.monitor_of_sink in (NO_INDEX, *sinks)
    }
    for stream in pulse.source_output_list():
        if stream.source in sources and stream.client != NO_INDEX:
            is_meter = str(stream.resample_method == "peaks").lower()
            node = add({**stream.proplist, "media.class": "Stream/Input/Audio", "stream.monitor": is_meter}, [], False)
            links.add((add_port(sources[stream.source], True, monitor=True), add_port(node, False)))
    server = pulse.server_info()
    return Graph(
        nodes, ports, frozenset(links), {"source": server.default_source_name, "sink": server.default_sink_name}
    )


class Connection:
    def __init__(self, on_change: Callable[[], None]) -> None:
        """`on_change` is called from the connection's own thread."""
        self.graph, self.version = Graph(), ""
        self.lost = False
        self.ready = threading.Event()  # Set once the graph is read, or the connection is lost.
        self._on_change = on_change
        self._closing = self._stale = False
        threading.Thread(target=self._run, daemon=True).start()

    def close(self) -> None:
        self._closing = True

    def _run(self) -> None:
        with contextlib.suppress(DpError), client() as pulse:
            server = pulse.server_info()
            self.version = server.server_version
            if "PipeWire" not in server.server_name:  # dp talks to PipeWire itself.
                self._follow(pulse)
        self.graph, self.lost = Graph(), True
        self.ready.set()
        if self.version:
            self._on_change()

    def _follow(self, pulse: Any) -> None:
        from pulsectl import PulseLoopStop

        def changed(_: object) -> None:
            self._stale = True
            raise PulseLoopStop

        pulse.event_mask_set("sink", "source", "source_output", "server")
        pulse.event_callback_set(changed)
        self._stale = True
        while not self._closing:
            if not self._stale:
                pulse.event_listen(timeout=ANSWER_S)
                continue
            self._stale = False
            self.graph = read_graph(pulse)
            self.ready.set()
            self._on_change()
