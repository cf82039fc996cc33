"""A sound server's graph as plain data: its nodes, their audio ports, and the links between them.

The property names are PipeWire's. PulseAudio's devices and streams are described in the same terms.
"""

import functools
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from attrs import Factory, frozen

APPLICATION_ID = "dp"


class Node(NamedTuple):
    id: int
    properties: Mapping[str, str]
    running: bool = False
    muted: bool = False  # In the desktop's settings. On PipeWire, tracked only for dp Microphone.

    def get(self, key: str) -> str:
        return self.properties.get(key, "")

    @property
    def name(self) -> str:
        return self.get("node.name")

    @property
    def is_ours(self) -> bool:
        """Whether the node belongs to any running dp, even one that plays through ALSA or PulseAudio."""
        return self.get("application.id") == APPLICATION_ID


class Port(NamedTuple):
    id: int
    node: int
    output: bool
    number: int  # Its place among the node's ports.
    name: str
    channel: str = ""  # Such as FL or MONO.
    monitor: bool = False
    serial: str = ""  # Identifies the port for good: the server reuses ids, but not serials.


@frozen(slots=False)
class Graph:
    nodes: Mapping[int, Node] = Factory(dict)
    ports: Mapping[int, Port] = Factory(dict)
    links: frozenset[tuple[int, int]] = frozenset()  # From a port, to a port.
    defaults: Mapping[str, str] = Factory(dict)  # The names of the default "source" and "sink".

    @functools.cached_property
    def _ports_by_node(self) -> dict[tuple[int, bool], list[Port]]:
        found: dict[tuple[int, bool], list[Port]] = {}
        for port in sorted(self.ports.values(), key=lambda port: port.number):
            found.setdefault((port.node, port.output), []).append(port)
        return found

    @property
    def carries_audio(self) -> bool:
        return any(node.get("media.class").startswith("Audio/") for node in self.nodes.values())

    def ports_of(self, node: int, output: bool) -> list[Port]:
        return self._ports_by_node.get((node, output), [])

    def named(self, name: str) -> Node | None:
        return next((node for node in self.nodes.values() if node.name == name), None)

    def fed_by(self, node: int) -> list[Node]:
        """The nodes that are linked directly after this one."""
        outputs = {port.id for port in self.ports_of(node, output=True)}
        targets = {self.ports[to].node for source, to in self.links if source in outputs and to in self.ports}
        return [self.nodes[id] for id in sorted(targets) if id in self.nodes]

    def downstream(self, start: int) -> Iterator[Node]:
        """Every node that `start` reaches, also through loopbacks and filter chains, but not through dp."""
        seen, unvisited = {start}, [start]
        while unvisited:
            current = unvisited.pop()
            for node in [*self.fed_by(current), *self._other_half(current)]:
                if node.id not in seen:
                    seen.add(node.id)
                    unvisited += [] if node.is_ours else [node.id]
                    yield node

    def _other_half(self, id: int) -> list[Node]:
        """Returns the other node of a loopback's link group. A group of four, an echo canceller, passes nothing on."""
        group = self.nodes[id].get("node.link-group") if id in self.nodes else ""
        others = [node for node in self.nodes.values() if node.get("node.link-group") == group and node.id != id]
        return others if group and len(others) == 1 else []
