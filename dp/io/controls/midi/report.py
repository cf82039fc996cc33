"""What the MIDI process says about its ports."""

from typing import NamedTuple


class PortReport(NamedTuple):
    problem: str = ""
    inputs: tuple[str, ...] = ()  # Open ones, as are the outputs.
    outputs: tuple[str, ...] = ()
    devices: tuple[str, ...] = ()  # Every input.
    busy: tuple[str, ...] = ()
