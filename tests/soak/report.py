"""Keeps every check's result, so that one failure hides no other."""

import contextlib
import time
from collections import Counter


class Report:
    def __init__(self):
        self.failures, self.rows = [], []
        self._made, self._failed, self._started = Counter(), Counter(), time.monotonic()

    def say(self, text):
        minutes, seconds = divmod(int(time.monotonic() - self._started), 60)
        print(f"{minutes:3}:{seconds:02} {text}", flush=True)

    @contextlib.contextmanager
    def check(self, kind, subject=""):
        self._made[kind] += 1
        try:
            yield
        except Exception as error:
            self._failed[kind] += 1
            self.failures.append(f"{kind}{subject and f' ({subject})'}: {type(error).__name__}: {error}"[:600])
            self.say(f"FAILED {self.failures[-1]}")

    def summary(self):
        counts = [f"{kind:34}{made:6}{self._failed[kind]:8}" for kind, made in self._made.items()]
        heading = f"{'Check':34}{'Made':>6}{'Failed':>8}"
        return "\n".join(
            ["", *self.rows, "", heading, *counts, "", *self.failures, "FAILED" if self.failures else "OK"]
        )
