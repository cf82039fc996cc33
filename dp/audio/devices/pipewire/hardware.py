"""The chosen input and output, as routes of one filter."""

import contextlib
import time
from collections.abc import Callable, Sequence
from typing import Protocol

from dp.audio.core import Core
from dp.audio.devices.directory import Directory, ports_of
from dp.audio.devices.graph import Graph, Node
from dp.audio.devices.pipewire.filter import SERVER_GONE, Filter, Pair, Peers, Route
from dp.audio.devices.system import AbsentError, Side
from dp.audio.devices.watchdog import FIRST_CALLBACK_S, Watchdog
from dp.audio.link import Link
from dp.audio.planner import Port
from dp.errors import DpError
from dp.language import N_
from dp.state.devices import Devices, is_hardware

RATE_SETTLES_S = 0.15  # The graph may pass through another rate while links are being made.


def channel_pair(graph: Graph, node: Node | None, side: Side, channels: Sequence[int]) -> list[Pair]:
    """Returns a device's ports for `channels`, counted from 1, as one pair. A mono port serves both sides."""
    ports = ports_of(graph, node, side) if node else []
    left, right = (min(channel, len(ports)) - 1 for channel in (channels[0], channels[-1]))
    return [(ports[left], ports[right])] if ports else []


class Owner(Protocol):
    """What the hardware needs of the sound system that opened it."""

    directory: Directory
    next_rate: int

    def device_input(self, name: str, rate: int) -> Link: ...


class Hardware:
    has_more_channels = False  # Any channel can be linked at any time.

    def __init__(self, filter: Filter, devices: Devices, owner: Owner) -> None:
        self.filter, self._devices, self._owner = filter, devices, owner
        self._chosen: dict[Side, tuple[str, str]] = {}
        if is_hardware(devices.input):
            self._chosen["input"] = devices.input, devices.input_id
        if is_hardware(devices.output):
            self._chosen["output"] = devices.output, devices.output_id
        self._checked: Graph | None = None
        self._other_rate_since: float | None = None
        self._channel_routes: dict[tuple[Side, tuple[int, ...]], Route] = {}
        self._input = self._main_route("input", "Microphone", devices.input_channels)
        self._output = self._main_route("output", "Output", devices.output_channels)
        self._wait_for_first_cycles()
        self.rate, owner.next_rate = owner.next_rate or filter.rate, 0
        self.core = Core(self.rate, 0, 0)
        filter.attach(self.core)

    @property
    def block(self) -> int:
        return self.core.statistics().block or self._devices.block

    @property
    def latency_s(self) -> float:
        """A sound card holds a block on the way in and one on the way out. The graph itself adds nothing."""
        return len(self._chosen) * self.block / self.rate

    @property
    def input_latency_s(self) -> float:
        return ("input" in self._chosen) * self.block / self.rate

    @property
    def backlog_s(self) -> float:
        return 2 * self.block / self.rate

    @property
    def outdated(self) -> bool:
        if self.filter.rate == self.rate:
            self._other_rate_since = None
            return False
        self._other_rate_since = self._other_rate_since or time.monotonic()
        if time.monotonic() < self._other_rate_since + RATE_SETTLES_S:
            return False
        # The next filter starts with fewer links, and so may not see this rate at first.
        self._owner.next_rate = self.filter.rate
        return True

    def source(self) -> Port | None:
        return self._input.ops if self._input else None

    def sink(self) -> Port | None:
        return self._output.ops if self._output else None

    def channels_in(self, channels: tuple[int, ...]) -> Port:
        if channels[0] > (count := self._channel_count("input")):
            raise DpError(f"The input device has {count or 'no'} channels.")
        return self._channel_route("input", channels).ops

    def channels_out(self, first: int) -> Port:
        if first > (count := self._channel_count("output")):
            raise DpError(f"The output device has {count or 'none'}.")
        return self._channel_route("output", (first, first + 1)).ops

    def other_input(self, name: str) -> Link:
        return self._owner.device_input(name, self.rate)

    def start(self, stack: contextlib.ExitStack) -> None:
        stack.callback(self.filter.close)
        self.filter.connect_routes()
        names = " and ".join(dict.fromkeys(repr(name) for name, _ in self._chosen.values()))
        self._watchdog = Watchdog(self.core, names, lambda: True, lambda: self.filter.cycles)
        self._wait_until(lambda: bool(self.core.statistics().frames) or self.filter.rate != self.rate)

    def check(self) -> bool:
        self._check_devices()
        self._watchdog.check()
        self.filter.connect_routes()
        return any(route and route.poll() for route in (self._input, self._output, *self._channel_routes.values()))

    def remarks(self) -> list[str]:
        asked = self._devices.rate
        return [N_(f"PipeWire runs at {self.rate} Hz, not {asked}, and dp follows it.")] * (
            asked not in (None, self.rate)
        )

    def open_control_panel(self, failed: Callable[[str], None]) -> None:
        raise DpError("PipeWire has no control panel.")

    def _node(self, graph: Graph, side: Side) -> Node | None:
        return self._owner.directory.find(graph, side, *self._chosen[side]) if side in self._chosen else None

    def _channel_count(self, side: Side) -> int:
        node = self._node(graph := self.filter.connection.graph, side)
        return len(ports_of(graph, node, side)) if node else 0

    def _peers(self, side: Side, channels: tuple[int, ...]) -> Peers:
        return lambda graph: channel_pair(graph, self._node(graph, side), side, channels)

    def _main_route(self, side: Side, title: str, channels: tuple[int, ...]) -> Route | None:
        if side not in self._chosen:
            return None
        self._check_devices()
        if max(channels) > (count := self._channel_count(side)) and channels != (1, 2):
            raise DpError(f"The {side} {self._chosen[side][0]!r} has no channel {max(channels)}. It has {count}.")
        return Route(self.filter, title.lower(), side == "output", self._peers(side, channels), title)

    def _channel_route(self, side: Side, channels: tuple[int, ...]) -> Route:
        if (side, channels) not in self._channel_routes:
            name = f"{side}_{'-'.join(map(str, channels))}"
            route = Route(self.filter, name, side == "output", self._peers(side, channels))
            self._channel_routes[side, channels] = route
        return self._channel_routes[side, channels]

    def _check_devices(self) -> None:
        if self.filter.connection.lost:
            raise DpError(SERVER_GONE)
        if (graph := self.filter.connection.graph) is not self._checked:
            for side, (name, _) in self._chosen.items():
                if not self._node(graph, side):
                    raise AbsentError.of(side, name)
            self._checked = graph

    def _wait_for_first_cycles(self) -> None:
        """Waits until the devices are linked and running. Their driver sets the rate, which is unknown before then."""
        self._wait_until(lambda: all(route.connected for route in self.filter.routes))
        self.filter.connection.roundtrip()
        cycles = self.filter.cycles
        self._wait_until(lambda: self.filter.cycles > cycles + 1)

    def _wait_until(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + FIRST_CALLBACK_S
        while not condition():
            if time.monotonic() > deadline:
                raise DpError("PipeWire does not start the devices. Another program may be holding one through ALSA.")
            self._check_devices()
            self.filter.connect_routes()
            time.sleep(0.002)
