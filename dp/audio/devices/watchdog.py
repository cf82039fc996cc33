"""Notices a stream that has stopped. After a suspend, callbacks can stop with no error."""

import time
from collections.abc import Callable

from dp.audio.core import Core
from dp.errors import DpError

FIRST_CALLBACK_S, STALL_S, REWIRING_S = 3.0, 0.75, 0.25


class Watchdog:
    def __init__(
        self, core: Core, name: str, connected: Callable[[], bool], progress: Callable[[], int] | None = None
    ) -> None:
        """Blocks until the first callback. `progress` must rise with each callback, and defaults to the frame count."""
        self._progress = progress or (lambda: core.statistics().frames)
        self._name, self._connected = name, connected
        self._seen, self._deadline = 0, time.monotonic() + FIRST_CALLBACK_S
        self._connected_at = time.monotonic()
        while not self._seen:
            time.sleep(0.002)
            self.check()

    def check(self) -> None:
        progress, now = self._progress(), time.monotonic()
        if progress != self._seen:
            self._seen, self._deadline = progress, now + STALL_S
        if self._connected():
            self._connected_at = now
        if now > min(self._deadline, self._connected_at + REWIRING_S):
            raise DpError(f"Audio has stopped on {self._name}. dp waits for it.")
