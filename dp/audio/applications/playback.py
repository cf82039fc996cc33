"""The interface to a system's way of capturing other applications."""

from typing import Protocol

from dp.audio.link import Link
from dp.errors import DpError
from dp.state.applications import Application


class Playback(Protocol):
    """Both methods are called from the engine's loop, and must not wait."""

    def applications(self) -> tuple[Application, ...]:
        """Those that are playing now, without dp. It is asked ten times a second."""

    def capture(self, track_input: str, rate: int) -> Link:
        """For `app:NAME`, `desktop`, `virtual:NAME` or `speakers:NAME`. Raises DpError for one that it cannot do.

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
