"""Devices and streams, through sounddevice. The callback is the core's own C function."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from dp.audio.core import Core, lib
from dp.errors import DpError
from dp.state.devices import Device

Side = Literal["input", "output"]

PREFERRED_HOST_APIS = ("Windows WASAPI", "Core Audio", "JACK Audio Connection Kit", "ALSA")
OWN_BLOCK_SIZE = ("JACK Audio Connection Kit", "ASIO")  # Asking these for a size adds a block of delay.


class Endpoint(NamedTuple):
    device: Device
    number: int
    channels: int = 0


def _sounddevice() -> Any:
    try:
        import sounddevice
    except OSError:
        raise DpError("PortAudio is not installed. On Debian or Ubuntu: apt install libportaudio2") from None
    return sounddevice


def _endpoints() -> Iterator[Endpoint]:
    sd = _sounddevice()
    for host_api in sd.query_hostapis():
        for number in host_api["devices"]:
            # query_devices raises on a name that is not UTF-8, and one such device would hide them all.
            info = sd._lib.Pa_GetDeviceInfo(number)
            name = re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", sd._ffi.string(info.name).decode(errors="replace"))
            counts = info.maxInputChannels, info.maxOutputChannels, round(info.defaultSampleRate)
            default = number == host_api["default_input_device"]
            yield Endpoint(Device(name, host_api["name"], *counts, default_input=default), number)


def list_devices() -> tuple[Device, ...]:
    """As of the last refresh, with the best host API first."""
    rank = {name: position for position, name in enumerate(PREFERRED_HOST_APIS)}
    devices = (endpoint.device for endpoint in _endpoints())
    return tuple(sorted(devices, key=lambda device: rank.get(device.host_api, len(rank))))


def refresh() -> None:
    """PortAudio looks for devices only as it starts. No stream of this process may be open."""
    sd = _sounddevice()
    sd._terminate()
    sd._initialize()


def _without_card_number(name: str) -> str:
    return re.sub(r" \(hw:\d+,(\d+)\)$", r" \1", name)


def find(host_api: str, name: str, side: Side, channels: tuple[int, ...]) -> Endpoint:
    """That very device, never a substitute. ALSA renumbers cards, so its number may differ."""
    fitting = [e for e in _endpoints() if e.device.host_api == host_api and getattr(e.device, f"{side}s")]
    renumbered = [e for e in fitting if _without_card_number(e.device.name) == _without_card_number(name)]
    found = [e for e in fitting if e.device.name == name] or (renumbered if len(renumbered) == 1 else [])
    if not found:
        raise DpError(f"The {side} {name!r} is not connected. dp waits for it.")
    count = getattr(found[0].device, f"{side}s")
    if max(channels) > count and channels != (1, 2):
        raise DpError(f"The {side} {name!r} has no channel {max(channels)}. It has {count}.")
    return found[0]._replace(channels=min(count, max(2, *channels)))


class Stream(contextlib.AbstractContextManager["Stream"]):
    """Runs a core from an input, an output, or both."""

    def __init__(self, core: Core, source: Endpoint | None, sink: Endpoint | None, block: int) -> None:
        sd, ends = _sounddevice(), [end for end in (source, sink) if end]
        self.name = " and ".join(dict.fromkeys(repr(end.device.name) for end in ends))
        self._core = core  # The stream calls into it.

        def each(values: list[Any]) -> Any:
            return values if len(values) == 2 else values[0]

        with self._explaining():
            self._stream = sd._StreamBase(
                kind="duplex" if source and sink else "input" if source else "output",
                samplerate=core.rate,
                blocksize=0 if ends[0].device.host_api in OWN_BLOCK_SIZE else block,
                device=each([end.number for end in ends]),
                channels=each([end.channels for end in ends]),
                dtype="float32",
                latency=2 * block / core.rate,
                callback=lib.dp_core_callback,
                userdata=core.pointer,
            )
        latency = self._stream.latency
        # PortAudio's JACK back end takes a block off what the server says, and can go below zero.
        seconds = latency if isinstance(latency, tuple) else (latency,)
        self.latency_s: float = sum(s for s in seconds if 0 < s < 2)

    def start(self) -> None:
        with self._explaining():
            self._stream.start()

    def __exit__(self, *_: object) -> None:
        self._stream.close(ignore_errors=True)

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except _sounddevice().PortAudioError as error:
            cause = str(error.args[0]).partition(": ")[2]
            raise DpError(f"Cannot open {self.name} at {self._core.rate} Hz: {cause}.") from None
