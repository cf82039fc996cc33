"""dp makes its own PipeWire links. A session manager would move them to another device when theirs is unplugged."""

import time

from dp.audio.devices.graph import Graph, Port
from dp.audio.devices.pipewire.connection import Connection

Wire = tuple[Port, Port]  # From an output port, to an input port.
RETRY_S = 1


def is_linked(graph: Graph, wire: Wire) -> bool:
    return (wire[0].id, wire[1].id) in graph.links


class Patchbay:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._made: dict[Wire, tuple[int, float]] = {}  # Each link's proxy, and when it was asked for.

    def keep(self, graph: Graph, wanted: set[Wire]) -> None:
        """Makes the `wanted` links, remakes any that failed or were cut, and removes the rest that dp made."""
        now = time.monotonic()
        for wire, (proxy, asked_at) in list(self._made.items()):
            if wire not in wanted or not (is_linked(graph, wire) or now < asked_at + RETRY_S):
                self._connection.release(proxy)
                del self._made[wire]
        for wire in wanted - self._made.keys():
            if not is_linked(graph, wire):
                self._made[wire] = self._link(*wire), now

    def _link(self, source: Port, target: Port) -> int:
        ends = {
            "link.output.node": source.node,
            "link.output.port": source.id,
            "link.input.node": target.node,
            "link.input.port": target.id,
        }
        return self._connection.create("link-factory", "Link", ends)
