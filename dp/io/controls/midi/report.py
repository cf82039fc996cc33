"""What the MIDI process says about its ports."""

from typing import NamedTuple


class PortReport(NamedTuple):
    problem: str = ""
    inputs: tuple[str, ...] = ()  # The inputs that are open. Likewise `outputs`.
    outputs: tuple[str, ...] = ()
    devices: tuple[str, ...] = ()  # Every input.
    busy: tuple[str, ...] = ()
