"""The operations that move audio into and out of a program."""

from collections.abc import Sequence
from typing import Any

from dp.audio.core import Bus, Node, Op, lib
from dp.audio.planner import Port

MARGIN_S = 0.002  # Enough for a Listener between devices. It learns their blocks, bursts and jitter itself.


def port(kind: str, rate: int, **args: Any) -> Port:
    node = Node(kind, rate)
    return lambda bus: [node.on(bus, **args)]


def device_port(kind: str, rate: int, channels: Sequence[int]) -> Port:
    """`channels` count from 1. A single one serves both sides."""
    return port(kind, rate, left=channels[0] - 1, right=channels[-1] - 1)


def nowhere(_: object) -> list[Op]:
    return []


class Listener:
    """A clock bridge from a ring in `memory`, which is a cffi buffer."""

    def __init__(self, rate: int, memory: Any) -> None:
        self._node = Node("listen", rate, keep_alive=memory)
        lib.dp_listen_attach(self._node.pointer, memory, len(memory))

    def on(self, bus: Bus, margin_s: float, keep_start: bool = False) -> Op:
        """`margin_s` is added to the delay that the bridge learns. With `keep_start` it is a jitter buffer instead."""
        return self._node.on(bus, margin_s=margin_s, keep_start=keep_start)

    @property
    def is_current(self) -> bool:
        return bool(self._node.gauge(0))

    @property
    def delay_s(self) -> float:
        """The delay that the bridge aims for."""
        return self._node.gauge(1)

    @property
    def backlog_s(self) -> float:
        """No audio that it is about to play is older than this."""
        return self._node.gauge(2)
