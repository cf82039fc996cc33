"""The interface between the engine and a sound system. Each system is a package beside this module."""

import contextlib
from collections.abc import Callable
from typing import Literal, Protocol

from dp.audio.core import Core
from dp.audio.link import Link
from dp.audio.planner import Port
from dp.errors import DpError
from dp.language import N_
from dp.state.devices import Device, Devices

Side = Literal["input", "output"]


class AbsentError(DpError):
    """A chosen device is not connected."""

    @classmethod
    def of(cls, side: Side, name: str) -> "AbsentError":
        return cls(N_(f"The {side} {name!r} is not connected. dp waits for it."))


class DeviceLink(Link):
    """A link to a device of a sound server. It waits for that device, and never takes another."""

    @property
    def connected(self) -> bool:
        raise NotImplementedError


class Hardware(Protocol):
    """The chosen input and output, opened. They give the core its clock."""

    core: Core
    rate: int

    @property
    def block(self) -> int: ...

    @property
    def latency_s(self) -> float:
        """From the input device to the output device, with an empty chain."""

    @property
    def input_latency_s(self) -> float:
        """The part of `latency_s` that lies before the core."""

    @property
    def backlog_s(self) -> float:
        """How old the input's audio may be when the core gets it."""

    @property
    def has_more_channels(self) -> bool:
        """Whether the mixer needs the devices opened again, with all their channels."""

    @property
    def outdated(self) -> bool:
        """Whether the devices must be opened again, because the system has moved to another rate or default device."""

    def source(self) -> Port | None: ...

    def sink(self) -> Port | None: ...

    def channels_in(self, channels: tuple[int, ...]) -> Port: ...

    def channels_out(self, first: int) -> Port:
        """Returns a port that plays on output channel `first` and the next. Raises if there is no such channel."""

    def other_input(self, name: str) -> Link:
        """A second input device, for a mixer track."""

    def start(self, stack: contextlib.ExitStack) -> None:
        """Returns once audio is flowing. Closing `stack` stops it."""

    def check(self) -> bool:
        """Raises if audio no longer flows. Returns whether a port has changed, and so needs a new program."""

    def remarks(self) -> list[str]:
        """Returns notices for the user, where the devices' rate or block is not the one asked for."""

    def open_control_panel(self, failed: Callable[[str], None]) -> None:
        """Opens the driver's control panel, or raises if it has none. A later failure calls `failed` from a thread."""


class SoundSystem(Protocol):
    def devices(self) -> tuple[Device, ...]:
        """Returns the system's devices, or none if it is not running."""

    def open(self, devices: Devices, wide: bool) -> Hardware:
        """Opens the chosen input and output. `wide` opens every channel, for the mixer."""
