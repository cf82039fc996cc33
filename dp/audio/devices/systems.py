"""Every sound system that dp can use, behind one object. A choice of devices names its system by its host API."""

import os
import re
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from dp.audio.devices import hotplug
from dp.audio.devices.portaudio import library as portaudio
from dp.audio.devices.portaudio.hardware import Hardware as PortAudioHardware
from dp.audio.devices.system import Hardware
from dp.audio.link import Link
from dp.errors import DpError
from dp.state.devices import PIPEWIRE, Device, Devices, Monitor, is_hardware

if TYPE_CHECKING:
    from dp.audio.devices.pipewire.system import PipeWire


def _name_our_streams() -> None:
    """ALSA's plugins for PipeWire and PulseAudio would show dp as Python, and dp could not tell a loop into itself."""
    os.environ["PIPEWIRE_PROPS"] = "{ application.name = dp application.id = dp }"
    os.environ["PULSE_PROP_OVERRIDE"] = "application.name=dp application.id=dp"


def _cable(name: str) -> str:
    """The same for both ends of one virtual cable, and empty for any other device."""
    match = re.match(r"(CABLE(?:-[A-D])?) (?:In|Out)put|(BlackHole \d+ch|VB-Cable|Soundflower.*)", name)
    return match[1] or match[2] if match else ""


class SoundSystems:
    def __init__(self, wake: Callable[[], None] = lambda: None) -> None:
        """`wake` is called, from another thread, when a sound server has something new."""
        self._pipewire: PipeWire | None = None
        if sys.platform == "linux":
            from dp.audio.devices.pipewire import system

            _name_our_streams()
            self._pipewire = system.PipeWire(wake)
        self.problem = ""  # Why PortAudio lists nothing.
        self._cards = hotplug.fingerprint()  # From just before PortAudio last looked.
        self._released = False
        self._list_portaudio()

    def devices(self) -> tuple[Device, ...]:
        """The best host API comes first. PipeWire's are always current, and PortAudio's as of the last refresh."""
        return (*(self._pipewire.devices() if self._pipewire else ()), *self._portaudio_devices)

    @property
    def cards_changed(self) -> bool:
        return hotplug.fingerprint() != self._cards

    def release(self) -> None:
        """Lets go of PortAudio, whose JACK client is called in every period even with no stream open."""
        portaudio.release()
        self._released = True

    def refresh(self, devices: Devices) -> None:
        """Looks for PortAudio's devices again, unless `devices` have no use for them. No stream may be open."""
        if not self._on_pipewire(devices) or self.cards_changed:
            self._cards, self._released = hotplug.fingerprint(), False
            portaudio.refresh()
            self._list_portaudio()

    def open(self, devices: Devices, wide: bool) -> Hardware:
        if self._on_pipewire(devices):
            self.release()
            return self._need_pipewire().open(devices, wide)
        if self._released:
            self.refresh(devices)
        return PortAudioHardware(devices, wide)

    def loops(self, devices: Devices) -> bool:
        """Whether the chosen output leads straight back into the chosen input."""
        if not (is_hardware(devices.input) and is_hardware(devices.output)):
            return False
        if self._on_pipewire(devices):
            return self._need_pipewire().loops(devices)
        return _cable(devices.input) == _cable(devices.output) != ""

    def other_input(self, name: str, devices: Devices, hardware: Hardware) -> Link:
        """A second input device, for a mixer track. With no host API chosen, the best one has it."""
        host_api = devices.host_api or next((device.host_api for device in self.devices()), "")
        if host_api == PIPEWIRE:
            return self._need_pipewire().device_input(name, hardware.rate)
        return hardware.other_input(name)

    def monitor(self, chosen: Monitor, rate: int) -> Link:
        """Headphones that the engine plays on by itself. Other host APIs have the monitor process."""
        return self._need_pipewire().monitor(chosen, rate)

    def virtual_microphone(self, address: str, rate: int) -> Link:
        return self._need_pipewire().virtual_microphone(rate)

    @staticmethod
    def _on_pipewire(devices: Devices) -> bool:
        return devices.host_api == PIPEWIRE and (is_hardware(devices.input) or is_hardware(devices.output))

    def _need_pipewire(self) -> "PipeWire":
        if not self._pipewire:
            raise DpError("PipeWire exists only on Linux. Choose other devices.")
        return self._pipewire

    def _list_portaudio(self) -> None:
        try:
            self._portaudio_devices, self.problem = portaudio.list_devices(), ""
        except DpError as error:
            self._portaudio_devices, self.problem = (), str(error)
