"""The "I use speakers" switch, which puts Echo Cancellation ahead of the microphone's chain."""

from collections.abc import Iterable

from attrs import frozen

from dp.state.applications import SPEAKERS
from dp.state.codec import PathText
from dp.state.devices import SOUND_SERVERS, SYSTEM_DEFAULT, Device
from dp.state.effect import Effect
from dp.state.mixer import DEVICE

ECHO_CANCELLATION = "echo_cancellation"
# The effect that the switch adds. It is in no slot, so what it has learnt of the room outlasts a change of slot.
CANCELLER = Effect(ECHO_CANCELLATION, id=-1)
WITH_LOOPBACK = (*SOUND_SERVERS, "Windows WASAPI")  # The host APIs whose outputs dp can listen to.


@frozen
class Speakers:
    enabled: bool = False
    output: PathText = SYSTEM_DEFAULT  # Or `device:NAME`, an input device that carries what the speakers play.

    @property
    def reference(self) -> str:
        """What Echo Cancellation listens to, spelt as a track's input."""
        return self.output if self.output.startswith(DEVICE) else SPEAKERS + self.output

    def ahead_of(self, chain: Iterable[Effect]) -> tuple[Effect, ...]:
        """The canceller to put ahead of `chain`. Empty if the switch is off, or the chain has its own canceller."""
        return (CANCELLER,) if self.enabled and not cancels_echo(chain) else ()


def cancels_echo(effects: Iterable[Effect]) -> bool:
    return any(effect.kind == ECHO_CANCELLATION for effect in effects)


def speaker_choices(available: tuple[Device, ...]) -> list[str]:
    """The values for `Speakers.output`. Where dp cannot listen to outputs, they are inputs such as BlackHole."""
    if outputs := [device.name for device in available if device.outputs and device.host_api in WITH_LOOPBACK]:
        return list(dict.fromkeys([SYSTEM_DEFAULT, *outputs]))
    return list(dict.fromkeys(DEVICE + device.name for device in available if device.inputs))
