"""The graph's sources and sinks as devices, under the names that the desktop's settings show."""

import re
from collections import Counter
from typing import Literal

from dp.audio.devices.graph import Graph, Node, Port
from dp.state.devices import SYSTEM_DEFAULT, Device, is_hardware

Side = Literal["input", "output"]

CLASSES = {"input": ("Audio/Source", "Audio/Source/Virtual", "Audio/Duplex"), "output": ("Audio/Sink", "Audio/Duplex")}
DEFAULT_ROLES = {"input": "source", "output": "sink"}
USUAL_RATE = 48000
BLOCKS = (32, 64, 96, 128, 256, 512, 1024, 2048)
LONGEST_LABEL = 200


def label_of(node: Node) -> str:
    text = node.get("node.description") or node.get("node.nick") or node.name
    return printable(text)


def printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)[:LONGEST_LABEL]


def ports_of(graph: Graph, node: Node, side: Side) -> list[Port]:
    """A device's channels, in order."""
    ports = graph.ports_of(node.id, output=side == "input")
    return [port for port in ports if not port.monitor] or ports  # A virtual source has only monitor ports.


def _device_name(node: Node) -> str:
    """Returns the node's label, quoted if it would otherwise mean one of dp's own inputs, as "demo" does."""
    label = label_of(node)
    return label if is_hardware(label) else f'"{label}"'


def _labelled(graph: Graph, side: Side) -> dict[str, Node]:
    """Returns one side's devices by unique label. dp's own are left out, so that dp can never listen to itself."""
    nodes = [
        node
        for node in graph.nodes.values()
        if node.get("media.class") in CLASSES[side] and not node.is_ours and ports_of(graph, node, side)
    ]
    names = {node.id: _device_name(node) for node in nodes}
    counts = Counter([SYSTEM_DEFAULT, *names.values()])
    labels = {n.id: names[n.id] if counts[names[n.id]] == 1 else f"{names[n.id]} ({printable(n.name)})" for n in nodes}
    return {labels[node.id]: node for node in sorted(nodes, key=lambda node: labels[node.id].casefold())}


def _priority(node: Node) -> int:
    text = node.get("priority.session")
    return int(text) if re.fullmatch(r"-?[0-9]{1,9}", text) else 0


class Directory:
    """Finds devices in a graph. It remembers the last real default, for when dp's own device is made the default."""

    def __init__(self, host_api: str) -> None:
        self._host_api = host_api
        self._real_defaults: dict[Side, str] = {}

    def default(self, graph: Graph, side: Side) -> Node | None:
        nodes = {node.name: node for node in _labelled(graph, side).values()}
        for name in (graph.defaults.get(DEFAULT_ROLES[side]), self._real_defaults.get(side)):
            if name in nodes:
                break
        else:
            name = max(nodes, key=lambda name: _priority(nodes[name]), default=None)
        if name is None:
            return None
        self._real_defaults[side] = name
        return nodes[name]

    def find(self, graph: Graph, side: Side, name: str, id: str = "") -> Node | None:
        """Returns the named device, never a substitute. With no id, part of a name is enough if it matches only one."""
        if name == SYSTEM_DEFAULT:
            return self.default(graph, side)
        nodes = _labelled(graph, side)
        if id:
            return next((node for node in nodes.values() if node.name == id), None)
        fitting = [node for label, node in nodes.items() if name.casefold() in label.casefold()]
        return nodes.get(name) or (fitting[0] if len(fitting) == 1 else None)

    def devices(self, graph: Graph, rate: int = USUAL_RATE) -> tuple[Device, ...]:
        return (*self._side(graph, "input", rate), *self._side(graph, "output", rate))

    def _side(self, graph: Graph, side: Side, rate: int) -> list[Device]:
        def device(name: str, node: Node, is_default: bool = False, id: str = "", follows: str = "") -> Device:
            count, is_input = len(ports_of(graph, node, side)), side == "input"
            counts = (count, 0) if is_input else (0, count)
            defaults = is_default and is_input, is_default and not is_input
            return Device(name, self._host_api, *counts, rate, *defaults, id, follows, blocks=BLOCKS)

        default, nodes = self.default(graph, side), _labelled(graph, side)
        return [
            *(device(label, node, node is default, node.name) for label, node in nodes.items()),
            *(device(SYSTEM_DEFAULT, node, follows=label) for label, node in nodes.items() if node is default),
        ]
