"""The operations that move audio into and out of a program."""

from collections.abc import Sequence
from typing import Any

from dp.audio.core import Bus, Node, Op, lib
from dp.audio.planner import Port

MARGIN_S = 0.002  # Enough between two devices, since a Listener learns their blocks, bursts and jitter itself.


def port(kind: str, rate: int, **args: Any) -> Port:
    node = Node(kind, rate)
    return lambda bus: [node.on(bus, **args)]


def device_port(kind: str, rate: int, channels: Sequence[int]) -> Port:
    """Returns a "capture" or "playback" port on device `channels`, counted from 1. One channel serves both sides."""
    return port(kind, rate, left=channels[0] - 1, right=channels[-1] - 1)


def nowhere(_: object) -> list[Op]:
    return []


class Listener:
    """A clock bridge: plays a ring that is written on another clock. `memory` is the ring's cffi buffer."""

    def __init__(self, rate: int, memory: Any) -> None:
        self._node = Node("listen", rate, keep_alive=memory)
        lib.dp_listen_attach(self._node.pointer, memory, len(memory))

    def on(self, bus: Bus, margin_s: float, keep_start: bool = False) -> Op:
        """Returns an operation that adds the ring's audio to `bus`, with `margin_s` of delay beyond what it learns.

        `keep_start` plays from the writer's first new frame, instead of dropping audio while the bridge learns.
        `margin_s` is then a jitter buffer, which includes the writer's bursts.
        """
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
        """The greatest age of any audio that the bridge is about to play."""
        return self._node.gauge(2)
