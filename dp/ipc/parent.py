"""A child's end of the pipes to its parent: messages on standard input and output, and its log records."""

import logging
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, BinaryIO

from dp.ipc.framing import Decoder, LogMessage, chunks, frame

EXIT_TIMEOUT_S = 2
STD_INPUT_HANDLE, STD_OUTPUT_HANDLE = -10, -11


class ParentGoneError(Exception):
    """The parent has closed the pipe, or died."""


class _ForwardingHandler(logging.Handler):
    def __init__(self, send: Callable[[LogMessage], None]) -> None:
        super().__init__()
        self._send = send

    def emit(self, record: logging.LogRecord) -> None:
        self._send(LogMessage(record.levelno, record.name, self.format(record)))


def _take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Moves the pipes to private descriptors, so that what a C library prints cannot corrupt a message.

    On Windows some libraries, such as numpy's, also probe standard input as they load. That hangs while a thread is
    reading it.
    """
    pipes = os.fdopen(os.dup(0), "rb", buffering=0), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    if sys.platform == "win32":  # Under pythonw, dup2 does not tell Windows.
        import ctypes
        import msvcrt

        for descriptor, role in enumerate((STD_INPUT_HANDLE, STD_OUTPUT_HANDLE)):
            ctypes.windll.kernel32.SetStdHandle(role, ctypes.c_void_p(msvcrt.get_osfhandle(descriptor)))
    return pipes


class Parent:
    def __init__(self) -> None:
        # Ctrl-C and a closed terminal reach the whole group. The parent says when to stop.
        for name in ("SIGINT", "SIGHUP", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), signal.SIG_IGN)
        self._reader, self._writer = _take_standard_streams()
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._sending = threading.Lock()
        signal.signal(signal.SIGTERM, lambda *_: self._inbox.put(ParentGoneError))
        log = logging.getLogger("dp")
        log.setLevel(logging.INFO)
        log.addHandler(_ForwardingHandler(self.send))
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, message: object) -> None:
        try:
            with self._sending:
                self._writer.write(frame(message))
                self._writer.flush()
        except OSError:
            self._inbox.put(ParentGoneError)

    def wake(self) -> None:
        """Makes `receive` return, with a None among its messages."""
        self._inbox.put(None)

    def receive(self, timeout: float | None, most: int = 1000) -> list[Any]:
        """Everything that has arrived, after waiting up to `timeout` for the first."""
        try:
            messages = [self._inbox.get(timeout=timeout)]
        except queue.Empty:
            return []
        while len(messages) < most and not self._inbox.empty():
            messages.append(self._inbox.get())
        if ParentGoneError in messages:
            raise ParentGoneError
        return messages

    def _listen(self) -> None:
        decoder = Decoder()
        try:
            for data in chunks(self._reader):
                for message in decoder.feed(data):
                    self._inbox.put(message)
        finally:
            self._inbox.put(ParentGoneError)
            # A driver that hangs the main thread must not leave an orphan holding the microphone.
            time.sleep(EXIT_TIMEOUT_S)
            os._exit(1)
