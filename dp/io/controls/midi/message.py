"""The part of a MIDI message that dp cares about."""

from typing import Literal, NamedTuple


class MidiMessage(NamedTuple):
    kind: Literal["cc", "note", "program"]
    channel: int
    number: int
    value: int
    device: str | None  # None for an injected message, which fits any device.
