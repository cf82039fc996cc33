"""Opens the chosen sound cards, and gives the core its clock."""

import contextlib
import time
from collections.abc import Callable

from dp.audio.core import Bus, Core, Op
from dp.audio.devices import portaudio
from dp.audio.devices.portaudio import Endpoint, Stream
from dp.audio.links.link import ring_for
from dp.audio.planner import Port
from dp.audio.ports import Listener, device_port, port
from dp.errors import DpError
from dp.state.devices import Devices, is_hardware

DEFAULT_RATE = 48000
FIRST_CALLBACK_S, STALL_S, REWIRING_S = 3.0, 0.75, 0.25
BRIDGE_MARGIN_S = 0.004


class _Pulse:
    """After a suspend, callbacks can stop with no error."""

    def __init__(self, core: Core, name: str, connected: Callable[[], bool]) -> None:
        self._core, self._name, self._connected = core, name, connected
        self._frames, self._deadline = 0, time.monotonic() + FIRST_CALLBACK_S
        self._connected_at = time.monotonic()
        while not self._frames:
            time.sleep(0.002)
            self.check()

    def check(self) -> None:
        frames, now = self._core.statistics().frames, time.monotonic()
        if frames != self._frames:
            self._frames, self._deadline = frames, now + STALL_S
        if self._connected():
            self._connected_at = now
        if now > min(self._deadline, self._connected_at + REWIRING_S):
            raise DpError(f"Audio has stopped on {self._name}. dp waits for it.")


def _find(devices: Devices, side: portaudio.Side, name: str, channels: tuple[int, ...]) -> Endpoint | None:
    return portaudio.find(devices.host_api, name, side, channels) if is_hardware(name) else None


def _port(kind: str, rate: int, endpoint: Endpoint, channels: tuple[int, ...]) -> Port:
    return device_port(kind, rate, [min(channel, endpoint.channels) for channel in channels])


class Hardware:
    """Two devices have two clocks. The output's then runs the core, and a bridge brings the input over."""

    def __init__(self, devices: Devices) -> None:
        self._devices = devices
        self._input = _find(devices, "input", devices.input, devices.input_channels)
        self._output = _find(devices, "output", devices.output, devices.output_channels)
        leader = self._output or self._input
        self.rate = portaudio.usable_rate(leader, devices) if leader else devices.rate or DEFAULT_RATE
        self._apart = bool(self._input and self._output and not portaudio.share_a_clock(self._input, self._output))
        inputs = self._input.channels if self._input and not self._apart else 0
        self.core = Core(self.rate, inputs, self._output.channels if self._output else 0)
        self._pulses: list[_Pulse] = []
        self._bridge: Listener | None = None
        self._latency_s = 0.0

    def source(self) -> Port | None:
        if not self._input:
            return None
        if not self._apart:
            return _port("capture", self.rate, self._input, self._devices.input_channels)
        rate = portaudio.usable_rate(self._input, self._devices)
        ring, bus, self._capturing = ring_for(0.5, rate), Bus(), Core(rate, self._input.channels, 0)
        capture = _port("capture", rate, self._input, self._devices.input_channels)
        self._capturing.submit([*capture(bus), *port("push", rate, ring=ring)(bus)])
        self._bridge = bridge = Listener(self.rate, ring.memory)
        silence, margin_s = port("copy", self.rate), max(BRIDGE_MARGIN_S, self._devices.block / self.rate)

        def bridged(bus: Bus) -> list[Op]:
            return [*silence(bus), bridge.on(bus, margin_s)]

        return bridged

    def sink(self) -> Port | None:
        return _port("playback", self.rate, self._output, self._devices.output_channels) if self._output else None

    def start(self, stack: contextlib.ExitStack) -> None:
        """Returns once audio is flowing."""
        if self._apart:
            self._start_stream(stack, self._capturing, self._input, None)
            self._start_stream(stack, self.core, None, self._output)
        elif self._input or self._output:
            self._start_stream(stack, self.core, self._input, self._output)
        else:
            stack.callback(self.core.stop_clock)
            self.core.start_clock(self._devices.block)
            self._pulses.append(_Pulse(self.core, "dp's own clock", lambda: True))
        self.block = self.core.statistics().block

    @property
    def latency_s(self) -> float:
        return self._latency_s + self.block / self.rate + (self._bridge.delay_s if self._bridge else 0)

    @property
    def backlog_s(self) -> float:
        return 2 * self._devices.block / self.rate + (self._bridge.backlog_s if self._bridge else 0)

    def check(self) -> None:
        for pulse in self._pulses:
            pulse.check()

    def remarks(self) -> list[str]:
        asked, rate, block = self._devices, self.rate, self.block
        return [
            *[f"The device does not take {asked.rate} Hz, and runs at {rate}."] * (asked.rate not in (None, rate)),
            *[f"The device runs at {block} frames, not {asked.block}."] * (block != asked.block),
        ]

    def _start_stream(
        self, stack: contextlib.ExitStack, core: Core, source: Endpoint | None, sink: Endpoint | None
    ) -> None:
        stream = stack.enter_context(Stream(core, source, sink, self._devices))
        self._latency_s += stream.latency_s
        self._pulses.append(_Pulse(core, stream.name, stream.connected))
