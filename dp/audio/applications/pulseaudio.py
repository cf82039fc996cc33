"""On PulseAudio, dp can listen to a whole output, and not to one application."""

from dp.audio.devices.pulseaudio.system import PulseAudio
from dp.audio.link import Link
from dp.errors import DpError
from dp.state.applications import NEEDS_PIPEWIRE, SPEAKERS, Application
from dp.state.devices import SYSTEM_DEFAULT


class PulseAudioPlayback:
    def __init__(self, system: PulseAudio) -> None:
        self._system = system

    def applications(self) -> tuple[Application, ...]:
        return ()

    def capture(self, track_input: str, rate: int) -> Link:
        if not track_input.startswith(SPEAKERS):
            raise DpError(NEEDS_PIPEWIRE)
        return self._system.speakers(track_input.removeprefix(SPEAKERS) or SYSTEM_DEFAULT, rate)
