"""The ends of a program."""

from collections.abc import Sequence
from typing import Any

from dp.audio.core import Node
from dp.audio.planner import Port


def port(kind: str, rate: int, **args: Any) -> Port:
    node = Node(kind, rate)
    return lambda bus: [node.on(bus, **args)]


def device_port(kind: str, rate: int, channels: Sequence[int]) -> Port:
    """`channels` count from 1. A single one serves both sides."""
    return port(kind, rate, left=channels[0] - 1, right=channels[-1] - 1)


def nowhere(_: object) -> list[Any]:
    return []
