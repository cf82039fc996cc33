"""Finds the mixer tracks that take the microphone a second time, so that its mute silences them too."""

from dp.state.devices import Device, Devices, is_hardware
from dp.state.mixer import DEVICE, channels_in

# Each of these stands for whichever microphone is the system's default.
ALIASES = ("default", "sysdefault", "pulse", "pipewire", "microsoft sound mapper", "primary sound capture driver")
THE_DEFAULT = "\0default"


def _identities(name: str, available: tuple[Device, ...]) -> set[str]:
    """Every name that the device may go by. A part of a name counts, as it does when the device is opened."""
    devices = [device for device in available if device.inputs]
    found = [d for d in devices if d.name == name] or [d for d in devices if name.casefold() in d.name.casefold()]
    names = {name, *(device.name for device in found), *(device.follows for device in found if device.follows)}
    is_default = any(device.default_input or device.follows for device in found) or name.casefold().startswith(ALIASES)
    return names | ({THE_DEFAULT} if is_default else set())


def takes_the_microphone(track_input: str, devices: Devices, available: tuple[Device, ...]) -> bool:
    """Whether a track's input takes any channel of the microphone. A device that might be the microphone counts."""
    if not is_hardware(devices.input):
        return False
    if track_input.startswith(DEVICE):
        other = _identities(track_input.removeprefix(DEVICE), available)
        channels: tuple[int, ...] = (1, 2) if other & _identities(devices.input, available) else ()
    else:
        channels = channels_in(track_input)
    return not set(channels).isdisjoint(devices.input_channels)
