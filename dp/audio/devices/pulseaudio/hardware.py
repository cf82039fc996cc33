"""The chosen input and output on PulseAudio. The input's stream runs the core, and the output is bridged."""

import contextlib
from collections.abc import Callable
from typing import Protocol

from dp.audio.core import Core
from dp.audio.devices.directory import USUAL_RATE
from dp.audio.devices.pulseaudio.bridged import BridgedStream, Target
from dp.audio.devices.pulseaudio.stream import Stream
from dp.audio.devices.system import AbsentError, Side
from dp.audio.devices.watchdog import Watchdog
from dp.audio.link import Link
from dp.audio.planner import Port
from dp.audio.ports import device_port
from dp.errors import DpError
from dp.state.devices import Devices, is_hardware


class Owner(Protocol):
    """What the hardware needs of the sound system that opened it."""

    def find(self, side: Side, name: str, id: str = "") -> Target | None:
        """Returns the named device with all of its channels, or None if it is not connected."""

    def device_input(self, name: str, rate: int) -> Link: ...


class Hardware:
    has_more_channels = False  # The input is always opened with all of its channels.

    def __init__(self, devices: Devices, owner: Owner) -> None:
        self._devices, self._owner = devices, owner
        self._input, self._output = self._present("input"), self._present("output")
        self.rate, self.block = devices.rate or USUAL_RATE, devices.block
        self.core = Core(self.rate, len(self._input.channels) if self._input else 0, 0)
        self._outputs: dict[tuple[int, ...], BridgedStream] = {}
        self._stream: Stream | None = None

    @property
    def latency_s(self) -> float:
        main = self._outputs.get(self._devices.output_channels)
        return self.input_latency_s + (main.delay_s if main else 0)

    @property
    def input_latency_s(self) -> float:
        return 2 * self.block / self.rate if self._input else 0.0

    @property
    def backlog_s(self) -> float:
        return 4 * self.block / self.rate

    @property
    def outdated(self) -> bool:
        """Whether a choice now means another device, as when the default changes. `check` reports a missing device."""
        return any(self._find(side) not in (None, was) for side, was in self._sides())

    def source(self) -> Port | None:
        return self._captured(self._devices.input_channels) if self._input else None

    def sink(self) -> Port | None:
        return self._played(self._devices.output_channels) if self._output else None

    def channels_in(self, channels: tuple[int, ...]) -> Port:
        if channels[0] > self.core.inputs:
            raise DpError(f"The input device has {self.core.inputs or 'no'} channels.")
        return self._captured(channels)

    def channels_out(self, first: int) -> Port:
        if first > (count := len(self._output.channels) if self._output else 0):
            raise DpError(f"The output device has {count or 'none'}.")
        return self._played((first, first + 1))

    def other_input(self, name: str) -> Link:
        return self._owner.device_input(name, self.rate)

    def start(self, stack: contextlib.ExitStack) -> None:
        stack.callback(self._close)
        if self._input:
            self._stream = Stream(self.core, *self._input, self.block, "Microphone")
        else:
            self.core.start_clock(self.block)
        self._watchdog = Watchdog(self.core, repr(self._devices.input), self._poll)

    def check(self) -> bool:
        for side, _ in self._sides():
            self._present(side)
        self._watchdog.check()
        return False

    def remarks(self) -> list[str]:
        return []

    def open_control_panel(self, failed: Callable[[str], None]) -> None:
        raise DpError("PulseAudio has no control panel.")

    def _sides(self) -> tuple[tuple[Side, Target | None], ...]:
        return ("input", self._input), ("output", self._output)

    def _find(self, side: Side) -> Target | None:
        name = getattr(self._devices, side)
        return self._owner.find(side, name, getattr(self._devices, f"{side}_id")) if is_hardware(name) else None

    def _present(self, side: Side) -> Target | None:
        name, channels = getattr(self._devices, side), getattr(self._devices, f"{side}_channels")
        if not (target := self._find(side)) and is_hardware(name):
            raise AbsentError.of(side, name)
        if target and max(channels) > (count := len(target.channels)) and channels != (1, 2):
            raise DpError(f"The {side} {name!r} has no channel {max(channels)}. It has {count}.")
        return target

    def _captured(self, channels: tuple[int, ...]) -> Port:
        return device_port("capture", self.rate, [min(channel, self.core.inputs) for channel in channels])

    def _played(self, channels: tuple[int, ...]) -> Port:
        """Returns a port that plays on `channels`. Each call makes a new stream, and the server mixes them."""
        assert self._output
        device, positions = self._output
        chosen = tuple(dict.fromkeys(positions[min(channel, len(positions)) - 1] for channel in channels))
        target = Target(device) if channels == (1, 2) and len(positions) == 1 else Target(device, chosen)
        stream = BridgedStream(self.rate, True, "Output", lambda: target)
        self._outputs[(*channels, len(self._outputs)) if channels in self._outputs else channels] = stream
        return stream.ops

    def _poll(self) -> bool:
        """Polls every stream, and returns whether the input is still connected."""
        for output in self._outputs.values():
            output.poll()
        if self._stream:
            self._stream.poll()
        return not (self._stream and self._stream.failed)

    def _close(self) -> None:
        self.core.stop_clock()
        if self._stream:
            self._stream.close()
        for output in self._outputs.values():
            output.close()
