"""The part of a MIDI message that dp cares about."""

from typing import Literal, NamedTuple

from dp.state.controls import MidiBinding

TOP, TOP_14_BITS = 127, 16383
PRESSED_FROM = 64


class MidiMessage(NamedTuple):
    kind: Literal["cc", "note", "program", "pitch_bend"]
    channel: int
    number: int  # 0 for pitch bend.
    value: int  # Pitch bend runs from 0 to TOP_14_BITS.
    device: str | None  # None for an injected message, which fits any device.

    @property
    def control(self) -> "MidiMessage":
        """Identifies the control that sent this message: the same message with a value of 0."""
        return self._replace(value=0)

    @property
    def is_down(self) -> bool:
        return self.value >= (PRESSED_FROM if self.kind == "cc" else 1)

    def fits(self, binding: MidiBinding) -> bool:
        return (
            binding.channel in (0, self.channel)
            and (self.kind, self.number) in binding.sources
            and (self.device is None or binding.is_from(self.device))
        )
