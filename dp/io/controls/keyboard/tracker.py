"""Turns a platform's key events into exactly one down and one up for each press."""

import time
from collections.abc import Callable, Collection

from dp.io.controls.keyboard.source import Feed, KeySource

CHECK_S = 0.1
OpenKeys = Callable[[Collection[str], Feed], KeySource]
# Takes a key, whether it is down, and all keys that are down. It returns the same as Feed.
Changed = Callable[[str, bool, Collection[str]], bool]


class Tracker:
    """Wraps a KeySource. While a key is down it polls the system, in case the release event was lost."""

    def __init__(self, open_keys: OpenKeys, keys: Collection[str], changed: Changed) -> None:
        self._changed = changed
        # For each key that is down, whether a hotkey uses it. None if it was down before listening began.
        self._down: dict[str, bool | None] = {}
        self._doubted: set[str] = set()
        self._check_at = 0.0
        self.source = open_keys(keys, self._feed)
        try:
            self._down.update(dict.fromkeys(self.source.down_among(keys)))
        except BaseException:
            self.source.close()
            raise

    def _feed(self, key: str, down: bool) -> bool:
        self._doubted.discard(key)
        if down:
            if key not in self._down:
                self._down[key] = self._changed(key, True, self._down)
            return bool(self._down[key])
        claimed = self._down.pop(key, None)
        if claimed is not None:
            self._changed(key, False, self._down)
        return bool(claimed)

    def pump(self, timeout_s: float | None) -> None:
        self.source.pump(CHECK_S if self._down else timeout_s)
        if self._down and time.monotonic() >= self._check_at:
            self._check_at = time.monotonic() + CHECK_S
            # Wait for a second check, since the release event may still be queued at the first.
            missing = self._down.keys() - self.source.down_among(self._down)
            lost, self._doubted = missing & self._doubted, missing
            for key in lost:
                self._feed(key, False)

    def wake(self) -> None:
        self.source.wake()

    def close(self) -> None:
        self.source.close()
