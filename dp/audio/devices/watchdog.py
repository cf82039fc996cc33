"""Notices a stream that has stopped."""

import time
from collections.abc import Callable

from dp.audio.core import Core
from dp.errors import DpError

FIRST_CALLBACK_S, STALL_S, REWIRING_S = 3.0, 0.75, 0.25


class Watchdog:
    """After a suspend, callbacks can stop with no error."""

    def __init__(self, core: Core, name: str, connected: Callable[[], bool]) -> None:
        self._core, self._name, self._connected = core, name, connected
        self._frames, self._deadline = 0, time.monotonic() + FIRST_CALLBACK_S
        self._connected_at = time.monotonic()
        while not self._frames:
            time.sleep(0.002)
            self.check()

    def check(self) -> None:
        frames, now = self._core.statistics().frames, time.monotonic()
        if frames != self._frames:
            self._frames, self._deadline = frames, now + STALL_S
        if self._connected():
            self._connected_at = now
        if now > min(self._deadline, self._connected_at + REWIRING_S):
            raise DpError(f"Audio has stopped on {self._name}. dp waits for it.")
