"""Devices and streams, through sounddevice. The callback is the core's own C function."""

import atexit
import contextlib
import ctypes
import functools
import math
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from dp.audio.core import Core, lib
from dp.audio.devices.portaudio import jack
from dp.audio.devices.system import AbsentError, Side
from dp.errors import DpError
from dp.ipc.jack_lock import jack_lock
from dp.state.devices import Device, Devices
from dp.state.mixer import MOST_CHANNELS

JACK, ASIO, WASAPI = "JACK Audio Connection Kit", "ASIO", "Windows WASAPI"
PREFERRED_HOST_APIS = (WASAPI, "Core Audio", JACK, "ALSA")
# These have one rate and block for all their clients. Asking for others disturbs them, or adds delay.
SET_BY_THE_DRIVER = (JACK, ASIO)
COMMON_BLOCKS = (64, 128, 256, 480, 512, 1024, 2048)
ONE_AT_A_TIME = threading.RLock()  # PortAudio is not safe to call from two threads.
NOT_STARTED = "PortAudio cannot start, because a sound server or driver does not answer."


class Endpoint(NamedTuple):
    device: Device
    number: int
    channels: int = 0
    side: Side = "input"


@functools.cache
def _loaded() -> Any:
    """sounddevice, or the reason that there is none. A stalled server takes seconds to fail, so that is kept too."""
    os.environ.setdefault("SD_ENABLE_ASIO", "1")
    jack.name_our_client()
    try:
        with jack.names_as_bytes(), jack_lock():
            import sounddevice
    except OSError:
        return "PortAudio is not installed. On Debian or Ubuntu: apt install libportaudio2"
    except Exception:  # Importing it starts PortAudio, and leaves no PortAudioError to name if that fails.
        return NOT_STARTED
    atexit.register(release)  # Before sounddevice's own handler, which would not wait its turn.
    return sounddevice


def _sounddevice() -> Any:
    if isinstance(loaded := _loaded(), str):
        raise DpError(loaded)
    return loaded


@contextlib.contextmanager
def on_another_thread() -> Iterator[None]:
    """PortAudio sets up COM only on the thread that starts it. WASAPI and DirectSound open nothing without it."""
    with contextlib.ExitStack() as stack:
        if sys.platform == "win32" and ctypes.windll.ole32.CoInitialize(None) >= 0:
            stack.callback(ctypes.windll.ole32.CoUninitialize)
        yield


def _endpoints() -> Iterator[Endpoint]:
    sd = _sounddevice()
    if not sd._initialized:
        raise DpError(NOT_STARTED)
    for host_api in sd.query_hostapis():
        for number in host_api["devices"]:
            # query_devices raises on a name that is not UTF-8, and one such device would hide them all.
            info = sd._lib.Pa_GetDeviceInfo(number)
            name = re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", sd._ffi.string(info.name).decode(errors="replace"))
            counts = info.maxInputChannels, info.maxOutputChannels, round(info.defaultSampleRate)
            defaults = number == host_api["default_input_device"], number == host_api["default_output_device"]
            if not (host_api["name"] == JACK and jack.is_our_client(name)):
                yield Endpoint(Device(name, host_api["name"], *counts, *defaults), number)


def list_devices() -> tuple[Device, ...]:
    """As of the last refresh, with the best host API first."""
    rank = {name: position for position, name in enumerate(PREFERRED_HOST_APIS)}
    devices = (endpoint.device for endpoint in _endpoints())
    return tuple(sorted(devices, key=lambda device: rank.get(device.host_api, len(rank))))


def release() -> None:
    """Until the next refresh. With no stream open, PortAudio's JACK client is still called in every period."""
    with contextlib.suppress(DpError):
        if (sd := _sounddevice())._initialized:
            with jack_lock():
                sd._terminate()


def refresh() -> None:
    """PortAudio looks for devices only as it starts. No stream of this process may be open."""
    # If it fails, whoever next asks for devices is told.
    if isinstance(sd := _loaded(), str):
        _loaded.cache_clear()
        _loaded()
        return
    release()
    with jack.names_as_bytes(), jack_lock(), contextlib.suppress(sd.PortAudioError):
        sd._initialize()


def _without_card_number(name: str) -> str:
    return re.sub(r" \(hw:\d+,(\d+)\)$", r" \1", name)


def find(host_api: str, name: str, side: Side, channels: tuple[int, ...]) -> Endpoint:
    """That very device, never a substitute. ALSA renumbers cards, so its number may differ."""
    fitting = [e for e in _endpoints() if e.device.host_api == host_api and getattr(e.device, f"{side}s")]
    renumbered = [e for e in fitting if _without_card_number(e.device.name) == _without_card_number(name)]
    found = [e for e in fitting if e.device.name == name] or (renumbered if len(renumbered) == 1 else [])
    if not found:
        raise AbsentError.of(side, name)
    count = getattr(found[0].device, f"{side}s")
    if max(channels) > count and channels != (1, 2):
        raise DpError(f"The {side} {name!r} has no channel {max(channels)}. It has {count}.")
    return found[0]._replace(channels=min(count, max(2, *channels)), side=side)


def widened(endpoint: Endpoint) -> Endpoint:
    """With every channel. ALSA's software devices claim dozens, and would take them for surround sound."""
    device = endpoint.device
    if device.host_api == "ALSA" and "(hw:" not in device.name:
        return endpoint
    return endpoint._replace(channels=max(endpoint.channels, min(MOST_CHANNELS, getattr(device, f"{endpoint.side}s"))))


def share_a_clock(source: Endpoint, sink: Endpoint) -> bool:
    return source.number == sink.number or source.device.host_api in SET_BY_THE_DRIVER


def _host_settings(endpoint: Endpoint, devices: Devices) -> Any:
    if endpoint.device.host_api != WASAPI:
        return None
    return _sounddevice().WasapiSettings(exclusive=devices.exclusive, auto_convert=not devices.exclusive)


def usable_rate(endpoint: Endpoint, devices: Devices) -> int:
    """The chosen rate if the device takes it, and otherwise its own."""
    sd, own = _sounddevice(), endpoint.device.rate
    if devices.rate in (None, own) or endpoint.device.host_api in SET_BY_THE_DRIVER:
        return own
    check = sd.check_input_settings if endpoint.side == "input" else sd.check_output_settings
    try:
        check(endpoint.number, endpoint.channels, "float32", _host_settings(endpoint, devices), devices.rate)
    except sd.PortAudioError:
        return own
    return devices.rate or own


def nearest_blocks(block: int) -> list[int]:
    return sorted({block, *COMMON_BLOCKS}, key=lambda size: abs(math.log(size / block)))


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
        self._core = core  # The stream calls into it.
        causes = []
        for block in [0] if host_api in SET_BY_THE_DRIVER else nearest_blocks(devices.block):
            try:
                with ONE_AT_A_TIME, jack.names_as_bytes():
                    self._start(ends, block, devices)
                break
            except _sounddevice().PortAudioError as error:
                self.close()
                causes.append(str(error.args[0]).partition(": ")[2])
        else:
            raise DpError(f"Cannot open {self.name} at {core.rate} Hz: {causes[0]}.")

    def _start(self, ends: list[Endpoint], block: int, devices: Devices) -> None:
        def each(values: list[Any]) -> Any:
            return values if len(values) == 2 else values[0]

        watch = self.enter_context(jack.watching()) if ends[0].device.host_api == JACK else lambda: lambda: True
        stream = _sounddevice()._StreamBase(
            kind="duplex" if len(ends) == 2 else ends[0].side,
            samplerate=self._core.rate,
            blocksize=block,
            device=each([end.number for end in ends]),
            channels=each([end.channels for end in ends]),
            dtype="float32",
            latency=2 * block / self._core.rate if block else "low",
            extra_settings=each([_host_settings(end, devices) for end in ends]),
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
