"""A child process, for a parent with no event loop, such as the engine. See dp.ipc.child_protocol."""

import contextlib
import logging
import pickle
import queue
import subprocess
import threading
import time
from collections.abc import Callable
from typing import Any

from dp.ipc.child_protocol import LAST_OUTPUT_S, STOP_TIMEOUT_S, ChildProtocol, command, environment
from dp.ipc.framing import chunks, frame

Message = dict[str, Any]
GONE: Message = {"type": "gone"}  # The last message in the inbox: the child has ended.
PLUGIN_WORKER = "dp.effects.plugins.worker"
TRICKLE_BYTES, TRICKLE_PAUSE_S = 1024, 0.02


class ThreadedChild:
    """A child process whose pipes are served by threads. Of its methods, only `stop` waits for the child."""

    def __init__(
        self,
        first: Message,
        wake: Callable[[], None] = lambda: None,
        module: str = PLUGIN_WORKER,
        name: str = "",
        output_level: int = logging.DEBUG,
    ) -> None:
        """`wake` is called when the inbox has a new message. `name` stands before the child's lines in the log."""
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command(module), 0, stdin=pipe, stdout=pipe, stderr=pipe, env=environment())
        log = logging.getLogger("dp.plugin" if module == PLUGIN_WORKER else "dp.audio")
        self._protocol, self._wake = ChildProtocol(log, name or module, output_level), wake
        self._outbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self.inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self.send(first)
        writer, self._output_logger, self._reader = (
            threading.Thread(target=work, daemon=True) for work in (self._write, self._log_output, self._read)
        )
        for thread in (writer, self._output_logger, self._reader):
            thread.start()

    def send(self, message: Message) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        self._protocol.killed = True
        self._process.kill()

    def stop(self) -> None:
        self._outbox.put(GONE)
        self._reader.join(STOP_TIMEOUT_S)
        self.kill()

    def _write(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            while (message := self._outbox.get()) is not GONE:
                unsent = memoryview(frame(message))
                while unsent:
                    unsent = unsent[pipe.write(unsent) :]

    def _log_output(self) -> None:
        assert self._process.stderr
        with contextlib.suppress(OSError), self._process.stderr as pipe:
            for data in chunks(pipe):
                self._protocol.log.output(data)
                # A plugin that prints in every block must not wake this thread each time.
                if len(data) < TRICKLE_BYTES:
                    time.sleep(TRICKLE_PAUSE_S)

    def _read(self) -> None:
        assert self._process.stdout
        with contextlib.suppress(OSError, EOFError, pickle.PickleError), self._process.stdout as pipe:
            for data in chunks(pipe):
                for message in self._protocol.messages(data):
                    self.inbox.put(message)
                    self._wake()
        self.kill()
        status = self._process.wait()
        self._outbox.put(GONE)
        self.inbox.put(GONE)
        self._wake()
        self._output_logger.join(LAST_OUTPUT_S)
        self._protocol.ended(status)
