"""A plugin's process, or a late device's, seen from outside. Nothing here waits for it unless asked to."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any

from dp.ipc.parent import LENGTH, frame

Message = dict[str, Any]
GONE: Message = {"type": "gone"}


class ThreadedChild:
    def __init__(
        self, first: Message, wake: Callable[[], None] = lambda: None, module: str = "dp.effects.plugins.worker"
    ) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
        self._wake = wake
        self._outbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self.inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self.send(first)
        for work in (self._write, self._read):
            threading.Thread(target=work, daemon=True).start()

    def send(self, message: Message) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        self._process.kill()

    def _write(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as line:
            while (message := self._outbox.get()) is not GONE:
                line.write(frame(message))
                line.flush()

    def _read(self) -> None:
        assert self._process.stdout
        with contextlib.suppress(OSError, EOFError, pickle.PickleError), self._process.stdout as line:
            while len(prefix := line.read(LENGTH.size)) == LENGTH.size:
                self.inbox.put(pickle.loads(line.read(*LENGTH.unpack(prefix))))
                self._wake()
        self.kill()
        self._process.wait()
        self._outbox.put(GONE)
        self.inbox.put(GONE)
        self._wake()
