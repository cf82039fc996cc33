"""Audio devices: those that exist, and those that the user chose."""

from typing import Annotated

from attrs import frozen

from dp.language import N_
from dp.state.codec import InvalidError, Name, PathText, Range

NONE, DEMO, FILE, UXD, STANDARD_OUTPUT = "none", "demo", "file:", "uxd", "file:-"
PIPEWIRE, PULSEAUDIO = "PipeWire", "PulseAudio"  # Host APIs that dp adds to PortAudio's.
SOUND_SERVERS = (PIPEWIRE, PULSEAUDIO)
SYSTEM_DEFAULT = N_("System default")  # A device that follows the desktop's own choice.
VIRTUAL_SOURCE, VIRTUAL_SOURCE_LABEL = "dp_microphone", "dp Microphone"
VIRTUAL_MUTED = N_("dp Microphone is muted in the system's sound settings, so the chat hears nothing. Unmute it there.")

Rate = Annotated[int, Range(8000, 192000)]
Block = Annotated[int, Range(16, 8192)]


def _one_or_two(channels: tuple[int, ...]) -> None:
    if len(channels) not in (1, 2):
        raise InvalidError("must name one channel or two")


Channels = Annotated[tuple[Annotated[int, Range(1, 256)], ...], _one_or_two]


@frozen
class Device:
    name: str
    host_api: str
    inputs: int
    outputs: int
    rate: int
    default_input: bool = False
    default_output: bool = False
    id: str = ""  # The sound server's name for the device. It tells two of one model apart.
    follows: str = ""  # For the system default: the device that it is now.
    rates: tuple[int, ...] = ()  # The sample rates that the device takes. Empty if unknown.
    blocks: tuple[int, ...] = ()


@frozen
class Devices:
    """The user's choice of devices. They are stored by name, because their indices change."""

    host_api: Name = ""
    input: PathText = ""  # Empty until the first run has found a microphone.
    output: PathText = NONE
    rate: Rate | None = None  # None uses the device's own rate.
    block: Block = 256
    input_channels: Channels = (1, 2)
    output_channels: Channels = (1, 2)
    exclusive: bool = False  # WASAPI only.
    input_id: PathText = ""  # See Device.id.
    output_id: PathText = ""


@frozen
class Monitor:
    host_api: Name = ""
    output: PathText = NONE
    block: Block = 128
    output_id: PathText = ""


@frozen
class UxdOptions:
    buffer_ms: Annotated[int, Range(10, 1000)] = 100
    headerless: bool = False


@frozen
class Overrides:
    """A file, a socket or the demo voice in place of a chosen device, for this run only."""

    input: PathText | None = None
    output: PathText | None = None
    monitor: PathText | None = None
    devices: Devices | None = None  # For `dp keys`, in place of the whole choice.


def names_a_path(name: str) -> bool:
    return name.startswith((FILE, f"{UXD}:"))


def is_override(name: str) -> bool:
    return name == DEMO or names_a_path(name)


def uxd_address(name: str) -> str | None:
    """Returns the socket address in a device name: empty for UXD1's default, and None if it is not UXD1."""
    kind, _, address = name.partition(":")
    return address if kind == UXD else None


def is_hardware(name: str) -> bool:
    return name not in ("", NONE, UXD) and not is_override(name)


def default_now(available: tuple[Device, ...], host_api: str, name: str, side: str) -> str:
    """The device that a choice of the system default stands for. Empty for any other choice."""
    fitting = (d for d in available if (d.host_api, d.name) == (host_api, name) and getattr(d, f"{side}s"))
    return next((device.follows for device in fitting), "")


def set_aside(others: tuple[Devices, ...], old: Devices, current: Devices) -> tuple[Devices, ...]:
    """Returns the remembered devices of each host API that is not in use."""
    by_host_api = {devices.host_api: devices for devices in (*others, old)}
    return tuple(d for host_api, d in by_host_api.items() if host_api not in ("", current.host_api))[-16:]
