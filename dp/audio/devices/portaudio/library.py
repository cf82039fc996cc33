"""Starting PortAudio through sounddevice, and finding its devices."""

import atexit
import contextlib
import importlib
import math
import os
import re
import sys
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

from attrs import evolve

from dp.audio.devices.portaudio import asio, capabilities, jack, windows
from dp.audio.devices.system import AbsentError, Side
from dp.errors import DpError
from dp.ipc.jack_lock import jack_lock
from dp.language import N_
from dp.state import device_formats
from dp.state.device_formats import COMMON_BLOCKS, COMMON_RATES
from dp.state.devices import Device, Devices
from dp.state.mixer import MOST_CHANNELS

JACK, ASIO, WASAPI = device_formats.JACK, asio.ASIO, "Windows WASAPI"
PREFERRED_HOST_APIS = (WASAPI, "Core Audio", JACK, "ALSA")
# These host APIs have one clock and block for all clients. Asking for another block disturbs them, or adds delay.
SET_BY_THE_DRIVER = (JACK, ASIO)
ONE_AT_A_TIME = threading.RLock()  # PortAudio is not safe to call from two threads.
NOT_STARTED = "PortAudio cannot start, because a sound server or driver does not answer."


class Endpoint(NamedTuple):
    device: Device
    number: int
    channels: int = 0
    side: Side = "input"


class _Library:
    """On Windows sounddevice has two builds of PortAudio, and picks one as it is imported.

    The one with ASIO starts every installed ASIO driver whenever it starts, so it runs only while ASIO is in use.
    """

    def __init__(self) -> None:
        # Keyed by `with_asio`: the module, or its error message. Errors are cached, as a stalled server fails slowly.
        self.builds: dict[bool, Any] = {}
        self.with_asio = False
        self.asio_devices: dict[str, Device] = {}

    def current(self) -> Any:
        if self.with_asio not in self.builds:
            self.builds[self.with_asio] = _import_sounddevice(self.with_asio)
        return self.builds[self.with_asio]


_library = _Library()


def _import_sounddevice(with_asio: bool) -> Any:
    os.environ.pop("SD_ENABLE_ASIO", None)
    if with_asio:
        os.environ["SD_ENABLE_ASIO"] = "1"
    if _library.builds:
        sys.modules.pop("sounddevice", None)
    jack.name_our_client()
    try:
        with jack.names_as_bytes(), jack_lock():
            module = importlib.import_module("sounddevice")
    except OSError:
        return N_("PortAudio is not installed. On Debian or Ubuntu: apt install libportaudio2")
    except Exception:  # Importing it starts PortAudio, and leaves no PortAudioError to name if that fails.
        return NOT_STARTED
    atexit.register(release)  # Runs before sounddevice's own exit handler, which would not take the JACK lock.
    return module


def sounddevice() -> Any:
    if isinstance(loaded := _library.current(), str):
        raise DpError(loaded)
    return loaded


def on_another_thread() -> contextlib.AbstractContextManager[None]:
    """Enter this on any thread that opens streams. PortAudio sets up COM only on the thread that starts it."""
    return windows.com_initialised()


def _endpoints() -> Iterator[Endpoint]:
    sd = sounddevice()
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
                yield Endpoint(_with_capabilities(Device(name, host_api["name"], *counts, *defaults)), number)


def _with_capabilities(device: Device) -> Device:
    if device.host_api == JACK:
        return evolve(device, rates=(device.rate,))
    if device.host_api == "ALSA":
        return evolve(device, rates=capabilities.alsa_rates(device.name))
    if device.host_api == ASIO:  # PortAudio's rate is only the first that the driver supports, often 44100.
        return _library.asio_devices.get(device.name, device)
    return capabilities.remembered(device) if device.host_api == WASAPI else device


def list_devices() -> tuple[Device, ...]:
    """Returns the devices as of the last refresh, with the best host API first.

    An ASIO driver is listed as stereo at 48 kHz until it has been chosen, because asking it would start it.
    """
    rank = {name: position for position, name in enumerate(PREFERRED_HOST_APIS)}
    devices = [endpoint.device for endpoint in _endpoints() if endpoint.device.host_api != ASIO]
    devices += (capabilities.remembered(Device(name, ASIO, 2, 2, 48000)) for name in asio.installed())
    return tuple(sorted(devices, key=lambda device: rank.get(device.host_api, len(rank))))


def release() -> None:
    """Stops PortAudio until the next refresh. With no stream open, its JACK client is still called in every period."""
    sd = _library.builds.get(_library.with_asio, "")
    if not isinstance(sd, str) and sd._initialized:
        with jack_lock():
            sd._terminate()


def refresh() -> None:
    """Restarts PortAudio, which looks for devices only as it starts. No stream of this process may be open."""
    _library.asio_devices.clear()
    _restart(with_asio=False)


def _restart(with_asio: bool) -> None:
    """Restarts PortAudio. A failure is reported by the next request for devices."""
    release()
    _library.with_asio = with_asio
    if isinstance(sd := _library.builds.get(with_asio, ""), str):
        _library.builds[with_asio] = _import_sounddevice(with_asio)
        return
    with jack.names_as_bytes(), jack_lock(), contextlib.suppress(sd.PortAudioError):
        sd._initialize()


def _prepare_asio(name: str) -> None:
    """Restarts PortAudio with ASIO, but only once this driver answers, so that a retry starts no other driver."""
    if name in _library.asio_devices:
        return
    try:
        with asio.opened(name) as driver:
            device = driver.describe()
    except DpError as error:
        raise AbsentError(N_(f"{error} dp waits for it.")) from None
    _library.asio_devices[name] = device
    capabilities.remember(device)
    if not _library.with_asio:
        _restart(with_asio=True)


def without_card_number(name: str) -> str:
    return re.sub(r" \(hw:\d+,(\d+)\)$", r" \1", name)


def find(host_api: str, name: str, side: Side, channels: tuple[int, ...]) -> Endpoint:
    """Returns the named device, never a substitute.

    ALSA renumbers cards, so the number in the name may differ. Finding an ASIO device may restart PortAudio, so no
    stream of this process may be open then.
    """
    if host_api == ASIO:
        _prepare_asio(name)
    fitting = [e for e in _endpoints() if e.device.host_api == host_api and getattr(e.device, f"{side}s")]
    renumbered = [e for e in fitting if without_card_number(e.device.name) == without_card_number(name)]
    found = [e for e in fitting if e.device.name == name] or (renumbered if len(renumbered) == 1 else [])
    if not found:
        raise AbsentError.of(side, name)
    count = getattr(found[0].device, f"{side}s")
    if max(channels) > count and channels != (1, 2):
        raise DpError(f"The {side} {name!r} has no channel {max(channels)}. It has {count}.")
    return found[0]._replace(channels=min(count, max(2, *channels)), side=side)


def widened(endpoint: Endpoint) -> Endpoint:
    """Returns the endpoint with all of its channels.

    ALSA's software devices are left as they are: they claim dozens, and would mix them as surround.
    """
    device = endpoint.device
    if device.host_api == "ALSA" and "(hw:" not in device.name:
        return endpoint
    return endpoint._replace(channels=max(endpoint.channels, min(MOST_CHANNELS, getattr(device, f"{endpoint.side}s"))))


def share_a_clock(source: Endpoint, sink: Endpoint) -> bool:
    return source.number == sink.number or source.device.host_api in SET_BY_THE_DRIVER


def host_settings(endpoint: Endpoint, devices: Devices) -> Any:
    if endpoint.device.host_api != WASAPI:
        return None
    sd = sounddevice()
    settings = sd.WasapiSettings(exclusive=devices.exclusive, auto_convert=not devices.exclusive)
    # A shared stream would join the MMCSS task "Audio", which ranks below the "Pro Audio" of dp's plugins.
    settings._streaminfo.flags |= sd._lib.paWinWasapiThreadPriority
    settings._streaminfo.threadPriority = sd._lib.eThreadPriorityProAudio
    return settings


def _takes_rate(endpoint: Endpoint, devices: Devices, rate: int) -> bool:
    if endpoint.device.host_api in SET_BY_THE_DRIVER:
        return rate in endpoint.device.rates
    sd = sounddevice()
    check = sd.check_input_settings if endpoint.side == "input" else sd.check_output_settings
    try:
        check(endpoint.number, endpoint.channels, "float32", host_settings(endpoint, devices), rate)
    except sd.PortAudioError:
        return False
    return True


def usable_rate(endpoint: Endpoint, devices: Devices) -> int:
    """Returns the chosen rate if the device supports it, and otherwise the device's default rate."""
    own = endpoint.device.rate
    return (
        devices.rate if devices.rate and devices.rate != own and _takes_rate(endpoint, devices, devices.rate) else own
    )


def probe_wasapi_rates(endpoint: Endpoint, devices: Devices) -> None:
    """Notes the rates of exclusive mode for the device list. Shared mode converts, and so takes any."""
    if endpoint.device.host_api == WASAPI:
        rates = tuple(rate for rate in COMMON_RATES if devices.exclusive and _takes_rate(endpoint, devices, rate))
        capabilities.remember(evolve(endpoint.device, rates=rates))


def nearest_blocks(block: int) -> list[int]:
    return sorted({block, *COMMON_BLOCKS}, key=lambda size: abs(math.log(size / block)))
