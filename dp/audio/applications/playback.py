"""The interface to a system's way of capturing other applications."""

from typing import Protocol

from dp.audio.link import Link
from dp.errors import DpError
from dp.state.applications import Application


class Playback(Protocol):
    """Lists and captures applications. The engine's loop calls both methods, so they must not block."""

    def applications(self) -> tuple[Application, ...]:
        """Returns the applications that are playing, other than dp. The engine polls this with each meter report."""

    def capture(self, track_input: str, rate: int) -> Link:
        """Opens `app:NAME`, `desktop`, `virtual:NAME` or `speakers:NAME`. Raises DpError if this system cannot.

        The link is silent until there is something to capture, and the application goes on playing where it did.
        """


class NoPlayback:
    """For a system on which dp cannot capture applications."""

    def __init__(self, advice: str) -> None:
        self._advice = advice

    def applications(self) -> tuple[Application, ...]:
        return ()

    def capture(self, track_input: str, rate: int) -> Link:
        raise DpError(self._advice)
