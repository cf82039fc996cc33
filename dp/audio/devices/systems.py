"""Every sound system that dp can use, behind one object. A choice of devices names its system by its host API."""

import os
import re
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from dp.audio.applications.playback import NoPlayback, Playback
from dp.audio.devices import hotplug
from dp.audio.devices.portaudio import library as portaudio
from dp.audio.devices.portaudio.hardware import Hardware as PortAudioHardware
from dp.audio.devices.system import Hardware
from dp.audio.link import Link
from dp.errors import DpError
from dp.ipc.child_protocol import root_process
from dp.state.applications import LOOPBACK_ADVICE
from dp.state.devices import PULSEAUDIO, SOUND_SERVERS, Device, Devices, Monitor, is_hardware

if TYPE_CHECKING:
    from dp.audio.devices.pipewire.system import PipeWire
    from dp.audio.devices.pulseaudio.system import PulseAudio


def _name_our_streams() -> None:
    """Labels streams through ALSA's sound server plugins as dp's. Unlabelled, they show as Python and hide a loop."""
    os.environ["PIPEWIRE_PROPS"] = "{ application.name = dp application.id = dp }"
    os.environ["PULSE_PROP_OVERRIDE"] = "application.name=dp application.id=dp"


def _cable(name: str) -> str:
    """Returns a name that both ends of a virtual cable share, or "" for any other device."""
    match = re.match(r"(CABLE(?:-[A-D])?) (?:In|Out)put|(BlackHole \d+ch|VB-Cable|Soundflower.*)", name)
    return match[1] or match[2] if match else ""


class SoundSystems:
    def __init__(self, wake: Callable[[], None] = lambda: None) -> None:
        """`wake` is called, from another thread, when a sound server has something new."""
        self._pipewire: PipeWire | None = None
        self._pulseaudio: PulseAudio | None = None
        self._playback: Playback = NoPlayback(LOOPBACK_ADVICE)
        if sys.platform == "linux":
            from dp.audio.applications.pipewire import PipeWirePlayback
            from dp.audio.devices.pipewire import system as pipewire
            from dp.audio.devices.pulseaudio import system as pulseaudio

            _name_our_streams()
            self._pipewire, self._pulseaudio = pipewire.PipeWire(wake), pulseaudio.PulseAudio(wake)
            self._playback = PipeWirePlayback(self._pipewire)
        elif sys.platform == "win32":
            from dp.audio.applications.wasapi import Wasapi
            from dp.audio.applications.windows import WindowsPlayback

            self._playback = WindowsPlayback(Wasapi(), root_process())
        self.problem = ""  # Why PortAudio lists nothing.
        self.cards = hotplug.fingerprint()  # Taken before each PortAudio scan, to notice later hot-plug.
        self._released = False
        self._list_portaudio()

    def devices(self) -> tuple[Device, ...]:
        """Lists all devices, best host API first. A sound server's are current, PortAudio's as of the last refresh."""
        servers = (server.devices() for server in (self._pipewire, self._pulseaudio) if server)
        return (*next(filter(None, servers), ()), *self._portaudio_devices)

    @property
    def playback(self) -> Playback:
        """The way to capture what applications and outputs play."""
        if self._pulseaudio and any(device.host_api == PULSEAUDIO for device in self.devices()):
            from dp.audio.applications.pulseaudio import PulseAudioPlayback

            return PulseAudioPlayback(self._pulseaudio)
        return self._playback

    @property
    def cards_changed(self) -> bool:
        return hotplug.fingerprint() != self.cards

    def release(self) -> None:
        """Lets go of PortAudio, whose JACK client is called in every period even with no stream open."""
        portaudio.release()
        self._released = True

    def refresh(self, devices: Devices) -> None:
        """Rescans PortAudio, unless `devices` are on a sound server and no card has changed. No stream may be open."""
        if not self._on_a_server(devices) or self.cards_changed:
            self.cards, self._released = hotplug.fingerprint(), False
            portaudio.refresh()
            self._list_portaudio()

    def open(self, devices: Devices, wide: bool) -> Hardware:
        if self._on_a_server(devices):
            self.release()
            return self._server(devices.host_api).open(devices, wide)
        if self._released:
            self.refresh(devices)
        hardware = PortAudioHardware(devices, wide)
        self._list_portaudio()  # An ASIO device's rates and blocks are known only once it has been opened.
        return hardware

    def loops(self, devices: Devices) -> bool:
        """Whether the chosen output leads straight back into the chosen input."""
        if not (is_hardware(devices.input) and is_hardware(devices.output)):
            return False
        if self._on_a_server(devices):
            return self._server(devices.host_api).loops(devices)
        return _cable(devices.input) == _cable(devices.output) != ""

    def other_input(self, name: str, devices: Devices, hardware: Hardware) -> Link:
        """Opens a second input device, for a mixer track. With no host API chosen, the best one is used."""
        host_api = devices.host_api or next((device.host_api for device in self.devices()), "")
        if host_api in SOUND_SERVERS:
            return self._server(host_api).device_input(name, hardware.rate)
        return hardware.other_input(name)

    def monitor(self, chosen: Monitor, rate: int) -> Link:
        """Returns a link to headphones on a sound server. On other host APIs the monitor process plays them."""
        return self._server(chosen.host_api).monitor(chosen, rate)

    def virtual_microphone(self, address: str, rate: int) -> Link:
        return self._server(address.partition(":")[0]).virtual_microphone(rate)

    def stream_source(self, rate: int) -> Link:
        if not self._pipewire:
            raise DpError("It needs PipeWire.")
        return self._pipewire.stream_source(rate)

    @staticmethod
    def _on_a_server(devices: Devices) -> bool:
        return devices.host_api in SOUND_SERVERS and (is_hardware(devices.input) or is_hardware(devices.output))

    def _server(self, host_api: str) -> "PipeWire | PulseAudio":
        if not (server := self._pulseaudio if host_api == PULSEAUDIO else self._pipewire):
            raise DpError(f"{host_api} exists only on Linux. Choose other devices.")
        return server

    def _list_portaudio(self) -> None:
        try:
            self._portaudio_devices, self.problem = portaudio.list_devices(), ""
        except DpError as error:
            self._portaudio_devices, self.problem = (), str(error)
