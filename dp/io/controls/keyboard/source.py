"""The interface to a platform's keyboard. Everything but `wake` runs on the listener's thread, the constructor too."""

import contextlib
import select
import socket
from collections.abc import Callable, Collection
from typing import Any, NamedTuple, Protocol

from dp.errors import DpError

KeyCallback = Callable[[str, bool], object]  # A key or a combination, and whether it is now down.
Feed = Callable[[str, bool], bool]  # Also gets auto-repeats. Returns whether a hotkey uses the key.


class KeyboardError(DpError):
    """Keys cannot be heard now. Another try may work."""


class DeclinedError(KeyboardError):
    """The user declined the desktop's request for hotkeys, so dp does not retry."""


class NoDisplayError(KeyboardError):
    """There is no desktop, so nobody expects hotkeys."""


class Shortcut(NamedTuple):
    keys: str
    hold: bool
    description: str


class Source(Protocol):
    def pump(self, timeout_s: float | None) -> None:
        """Sleeps until a key event, `wake` or the timeout, and passes on any events."""

    def wake(self) -> None:
        """Ends the present `pump`, or else the next. Called from another thread, just before `close`."""

    def close(self) -> None: ...


class KeySource(Source, Protocol):
    """A Source of single keys. It passes those that it was opened for to its Feed, and drops all others at once."""

    def down_among(self, keys: Collection[str]) -> set[str]:
        """Asks the system which of these keys are down now."""

    def claim(self, combinations: Collection[str], tapped: Callable[[str], object]) -> set[str]:
        """Keeps these combinations from the focused program, and returns those that another program has taken.

        `tapped` gets a combination that the system reported although its keys could not be seen.
        """


class Sleeper:
    """A select that another thread can interrupt."""

    def __init__(self) -> None:
        self._reader, self._writer = socket.socketpair()

    def readable(self, files: Collection[Any], timeout_s: float | None) -> list[Any]:
        ready = select.select([*files, self._reader], [], [], timeout_s)[0]
        return [file for file in ready if file is not self._reader]

    def wake(self) -> None:
        with contextlib.suppress(OSError):
            self._writer.send(b"!")

    def close(self) -> None:
        self._reader.close()
        self._writer.close()
