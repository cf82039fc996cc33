"""Opens the chosen sound cards, and gives the core its clock."""

import contextlib
from collections.abc import Callable, Hashable

from dp.audio.core import Core
from dp.audio.devices.portaudio import library, windows
from dp.audio.devices.portaudio.asio_panel import ControlPanel, log_failure
from dp.audio.devices.portaudio.capture import Capture, OtherDevice
from dp.audio.devices.portaudio.library import Endpoint
from dp.audio.devices.portaudio.stream import Stream
from dp.audio.devices.system import Side
from dp.audio.devices.watchdog import Watchdog
from dp.audio.link import Link
from dp.audio.planner import Port
from dp.audio.ports import device_port
from dp.errors import DpError
from dp.language import N_
from dp.state.devices import Devices, is_hardware

DEFAULT_RATE = 48000


def _find(devices: Devices, side: Side, name: str, channels: tuple[int, ...], wide: bool) -> Endpoint | None:
    if not is_hardware(name):
        return None
    endpoint = library.find(devices.host_api, name, side, channels)
    library.probe_wasapi_rates(endpoint, devices)
    return library.widened(endpoint) if wide else endpoint


def _present(endpoint: Endpoint, channels: tuple[int, ...]) -> list[int]:
    """Returns `channels` clamped to those that the device has, so that a mono device serves both sides."""
    return [min(channel, endpoint.channels) for channel in channels]


class Hardware:
    """The opened input and output. If their clocks differ, the output runs the core and the input is bridged."""

    def __init__(self, devices: Devices, wide: bool = False) -> None:
        """`wide` opens every channel, for the mixer."""
        self._devices, self.outdated = devices, False
        self._panel: ControlPanel | None = None
        self._input = _find(devices, "input", devices.input, devices.input_channels, wide)
        self._output = _find(devices, "output", devices.output, devices.output_channels, wide)
        leader = self._output or self._input
        self.rate = library.usable_rate(leader, devices) if leader else devices.rate or DEFAULT_RATE
        self._bridged_input: Capture | None = None
        if self._input and self._output and not library.share_a_clock(self._input, self._output):
            self._bridged_input = Capture(self._input, devices, self.rate)
        inputs = self._input.channels if self._input and not self._bridged_input else 0
        self.core = Core(self.rate, inputs, self._output.channels if self._output else 0)
        self._watchdogs: list[Watchdog] = []
        self._latency_s = self._input_latency_s = 0.0

    @property
    def has_more_channels(self) -> bool:
        return any(end and library.widened(end) != end for end in (self._input, self._output))

    def source(self) -> Port | None:
        return self._captured(self._input, self._devices.input_channels, user="microphone") if self._input else None

    def channels_in(self, channels: tuple[int, ...]) -> Port:
        if not self._input or channels[0] > self._input.channels:
            raise DpError(f"The input device has {self._input.channels if self._input else 'no'} channels.")
        return self._captured(self._input, channels, user=channels)

    def sink(self) -> Port | None:
        output = self._output
        return output and device_port("playback", self.rate, _present(output, self._devices.output_channels))

    def channels_out(self, first: int) -> Port:
        if first > self.core.outputs:
            raise DpError(f"The output device has {self.core.outputs or 'none'}.")
        return device_port("playback", self.rate, (first, first + 1))

    def other_input(self, name: str) -> Link:
        return OtherDevice(name, self._devices, self.rate)

    def open_control_panel(self, failed: Callable[[str], None] = log_failure) -> None:
        """Returns at once. If the panel then does not open, `failed` is told why, on another thread."""
        endpoint = self._output or self._input
        if not endpoint or endpoint.device.host_api != library.ASIO:
            raise DpError("Only an ASIO device has a control panel. Choose one as the input or the output.")
        self._close_control_panel()
        self._panel = ControlPanel(endpoint.device.name, failed, self._format_changed)

    def _format_changed(self) -> None:
        self.outdated = True

    def _close_control_panel(self) -> None:
        if self._panel:
            self._panel.close()

    def _captured(self, endpoint: Endpoint, channels: tuple[int, ...], user: Hashable) -> Port:
        present = _present(endpoint, channels)
        return (
            self._bridged_input.port(present, user)
            if self._bridged_input
            else device_port("capture", self.rate, present)
        )

    def start(self, stack: contextlib.ExitStack) -> None:
        """Returns once audio is flowing."""
        windows.raise_process_priority()
        stack.callback(self._close_control_panel)
        if self._bridged_input:
            self._start_stream(stack, self._bridged_input.core, self._input, None)
            self._start_stream(stack, self.core, None, self._output)
        elif self._input or self._output:
            self._start_stream(stack, self.core, self._input, self._output)
        else:
            stack.callback(self.core.stop_clock)
            self.core.start_clock(self._devices.block)
            self._watchdogs.append(Watchdog(self.core, "dp's own clock", lambda: True))
        self.block = self.core.statistics().block

    @property
    def latency_s(self) -> float:
        return self._latency_s + self.block / self.rate + (self._bridged_input.delay_s if self._bridged_input else 0)

    @property
    def input_latency_s(self) -> float:
        return (
            self._input_latency_s + self.block / self.rate + (self._bridged_input.delay_s if self._bridged_input else 0)
        )

    @property
    def backlog_s(self) -> float:
        return 2 * self._devices.block / self.rate + (self._bridged_input.backlog_s if self._bridged_input else 0)

    def check(self) -> bool:
        for watchdog in self._watchdogs:
            watchdog.check()
        return False

    def remarks(self) -> list[str]:
        asked, rate, block = self._devices, self.rate, self.block
        return [
            *[N_(f"The device does not take {asked.rate} Hz, and runs at {rate}.")] * (asked.rate not in (None, rate)),
            *[N_(f"The device runs at {block} frames, not {asked.block}.")] * (block != asked.block),
        ]

    def _start_stream(
        self, stack: contextlib.ExitStack, core: Core, source: Endpoint | None, sink: Endpoint | None
    ) -> None:
        stream = stack.enter_context(Stream(core, source, sink, self._devices))
        self._latency_s += stream.latency_s
        self._input_latency_s += stream.input_latency_s
        self._watchdogs.append(Watchdog(core, stream.name, stream.connected))
