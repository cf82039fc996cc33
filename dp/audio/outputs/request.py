"""What a module of this package is given to open an output. Each has a function `open_link(request) -> Link`."""

from collections.abc import Callable
from typing import NamedTuple

from dp.audio.devices.systems import SoundSystems
from dp.state.event import Event
from dp.state.outputs import Output
from dp.state.snapshot import Snapshot


class Request(NamedTuple):
    output: Output
    address: str
    rate: int
    snapshot: Snapshot
    systems: SoundSystems
    tell: Callable[[Event], None]
    started_at: float  # Shared by outputs that open together, so that a recording's files sort together.
