"""A PulseAudio device beside the main input, over a clock bridge. Every stream there has a clock of its own."""

import time
from collections.abc import Callable
from typing import NamedTuple

from dp.audio.core import Bus, Core, Node, Op
from dp.audio.devices.pulseaudio.stream import STEREO, Stream
from dp.audio.devices.system import DeviceLink
from dp.audio.link import ring_for
from dp.audio.ports import MARGIN_S, Listener, device_port, port

BLOCK, RING_S, RETRY_S = 256, 0.5, 0.5


class Target(NamedTuple):
    device: str  # The server's name for it.
    channels: tuple[str, ...] = STEREO


class BridgedStream(DeviceLink):
    """A stream on the device that `find` returns. While `find` returns None, the stream stays closed."""

    def __init__(self, rate: int, output: bool, title: str, find: Callable[[], Target | None]) -> None:
        self._rate, self._output, self._title, self._find = rate, output, title, find
        self._stream: Stream | None = None
        self._target: Target | None = None
        self._bridge: Listener | None = None
        self._retry_at = 0.0
        self._ring = ring_for(RING_S, rate)
        self._push, self._silence = port("push", rate, ring=self._ring), Node("copy", rate)

    @property
    def connected(self) -> bool:
        return bool(self._stream and self._stream.playing)

    @property
    def backlog_s(self) -> float:
        return self._stream.buffer_s + self._bridge.backlog_s if self._stream and self._bridge else 0.0

    def ops(self, bus: Bus) -> list[Op]:
        return self._push(bus) if self._output else self._listen(bus)

    def poll(self) -> bool:
        before, target = self._bridge, self._find()
        if self._stream and (self._stream.failed or target != self._target):
            self.close()
        if target and not self._stream and time.monotonic() >= self._retry_at:
            self._retry_at = time.monotonic() + RETRY_S
            self._open(target)
        if self._stream and self._bridge:
            self._stream.poll()
            self.delay_s = self._bridge.delay_s + self._stream.buffer_s
        return self._bridge is not before and not self._output

    def close(self) -> None:
        if self._stream:
            self._stream.close()
        self._stream = self._bridge = None

    def _listen(self, bus: Bus) -> list[Op]:
        return [self._silence.on(bus), *([self._bridge.on(bus, MARGIN_S)] if self._bridge else [])]

    def _open(self, target: Target) -> None:
        rate, bus, count = self._rate, Bus(), len(target.channels)
        self._target, self._bridge = target, Listener(rate, self._ring.memory)
        if self._output:
            core = Core(rate, 0, count)
            core.submit([*self._listen(bus), *device_port("playback", rate, (1, count))(bus)])
        else:
            core = Core(rate, count, 0)
            core.submit([*device_port("capture", rate, (1, count))(bus), *self._push(bus)])
        self._stream = Stream(core, target.device, target.channels, BLOCK, self._title)
