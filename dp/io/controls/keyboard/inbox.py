"""Carries calls from a listener's thread to the event loop."""

import contextlib
import functools
import socket
from collections import deque
from collections.abc import Callable
from typing import NoReturn, ParamSpec

import anyio

P = ParamSpec("P")


class Inbox:
    """Queues calls for the event loop. anyio.from_thread would wait, and a waiting hook stalls every program's keys."""

    def __init__(self) -> None:
        self._calls: deque[Callable[[], object]] = deque()
        self._reader, self._writer = socket.socketpair()
        self._reader.setblocking(False)
        self._writer.setblocking(False)

    def sender(self, function: Callable[P, object]) -> Callable[P, None]:
        def send(*arguments: P.args, **keywords: P.kwargs) -> None:
            self._calls.append(functools.partial(function, *arguments, **keywords))
            with contextlib.suppress(OSError):  # The socket is closed, or a wake-up is already pending.
                self._writer.send(b"!")

        return send

    async def run(self) -> NoReturn:
        """Makes the calls in order, until one raises."""
        while True:
            await anyio.wait_readable(self._reader)
            with contextlib.suppress(BlockingIOError):
                self._reader.recv(4096)
            while self._calls:
                self._calls.popleft()()

    def close(self) -> None:
        self._reader.close()
        self._writer.close()
