"""A PortAudio stream. Its callback is the core's own C function."""

import contextlib
from collections.abc import Callable
from typing import Any

from dp.audio.core import Core, lib
from dp.audio.devices.portaudio import jack
from dp.audio.devices.portaudio.library import (
    ASIO,
    JACK,
    ONE_AT_A_TIME,
    SET_BY_THE_DRIVER,
    Endpoint,
    host_settings,
    nearest_blocks,
    sounddevice,
)
from dp.errors import DpError
from dp.state.devices import Device, Devices


def _latency(device: Device, block: int, rate: int) -> float | str:
    if device.host_api == ASIO and device.blocks:
        # "low" is the preferred block in seconds at 44.1 kHz, which at a higher rate rounds up to the next block.
        return device.blocks[0] / rate
    return 2 * block / rate if block else "low"


def _close(stream: Any) -> None:
    with ONE_AT_A_TIME:
        stream.close(ignore_errors=True)


class Stream(contextlib.ExitStack):
    """Runs a core from an input, an output, or both."""

    def __init__(self, core: Core, source: Endpoint | None, sink: Endpoint | None, devices: Devices) -> None:
        super().__init__()
        ends = [end for end in (source, sink) if end]
        host_api = ends[0].device.host_api
        self.name = " and ".join(dict.fromkeys(repr(end.device.name) for end in ends))
        self._core = core  # Keeps the core alive while the stream's callback uses it.
        causes = []
        for block in [0] if host_api in SET_BY_THE_DRIVER else nearest_blocks(devices.block):
            try:
                with ONE_AT_A_TIME, jack.names_as_bytes():
                    self._start(ends, block, devices)
                break
            except sounddevice().PortAudioError as error:
                self.close()
                causes.append(str(error.args[0]).partition(": ")[2])
        else:
            raise DpError(f"Cannot open {self.name} at {core.rate} Hz: {causes[0]}.")

    def _start(self, ends: list[Endpoint], block: int, devices: Devices) -> None:
        def each(values: list[Any]) -> Any:
            return values if len(values) == 2 else values[0]

        watch = self.enter_context(jack.watching()) if ends[0].device.host_api == JACK else lambda: lambda: True
        stream = sounddevice()._StreamBase(
            kind="duplex" if len(ends) == 2 else ends[0].side,
            samplerate=self._core.rate,
            blocksize=block,
            device=each([end.number for end in ends]),
            channels=each([end.channels for end in ends]),
            dtype="float32",
            latency=_latency(ends[0].device, block, self._core.rate),
            extra_settings=each([host_settings(end, devices) for end in ends]),
            callback=lib.dp_core_callback,
            userdata=self._core.pointer,
        )
        self.callback(_close, stream)
        # PortAudio's JACK back end takes a block off what the server says, and can wrap around zero.
        seconds = stream.latency if len(ends) == 2 else (stream.latency,)
        self.latency_s: float = sum(s for s in seconds if 0 < s < 2)
        self.input_latency_s: float = sum(s for s in seconds[:1] if 0 < s < 2 and ends[0].side == "input")
        stream.start()
        self.connected: Callable[[], bool] = watch()
