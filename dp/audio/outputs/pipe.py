"""Raw float32 frames to a pipe: standard output, or the FIFO behind the virtual microphone."""

import contextlib
import os
import sys

from dp.audio.link import Pump, ring_for
from dp.errors import DpError

PERIOD_S, OLDEST_S = 0.005, 0.06
WHOLE_WRITE = 4096  # A pipe takes this many bytes entirely or not at all, so no frame is ever split.


class StandardOutput(Pump):
    def __init__(self, rate: int) -> None:
        super().__init__("push", ring_for(2, rate))

    def run(self) -> None:
        with contextlib.suppress(OSError), open(1, "wb", closefd=False) as output:
            while not self.closing.wait(2 * PERIOD_S):
                output.write(self.ring.pull(self.ring.unread))
                output.flush()
            return
        raise DpError("Standard output was closed.")


class Fifo(Pump):
    """The sound server reads only while an application listens. What it leaves is taken back unheard."""

    def __init__(self, path: str, rate: int) -> None:
        self._path = path
        super().__init__("push", ring_for(0.5, rate))

    def run(self) -> None:
        if sys.platform == "win32":
            raise DpError("Windows has no virtual microphone.")
        try:
            descriptor = os.open(self._path, os.O_RDWR | os.O_NONBLOCK)
        except OSError as error:
            raise DpError(f"Cannot feed the virtual microphone: {error.strerror}.") from None
        try:
            while not self.closing.wait(PERIOD_S):
                self._feed(descriptor, self.ring.pull(self.ring.unread))
        finally:
            _empty(descriptor)
            os.close(descriptor)

    def _feed(self, descriptor: int, samples: bytes) -> None:
        if _unread_bytes(descriptor) > OLDEST_S * self.ring.rate * 8:
            _empty(descriptor)
        with contextlib.suppress(BlockingIOError):
            for start in range(0, len(samples), WHOLE_WRITE):
                os.write(descriptor, samples[start : start + WHOLE_WRITE])


def _unread_bytes(descriptor: int) -> int:
    if sys.platform == "win32":
        raise NotImplementedError
    import fcntl
    import termios

    return int.from_bytes(fcntl.ioctl(descriptor, termios.FIONREAD, bytes(4)), "little")


def _empty(descriptor: int) -> None:
    with contextlib.suppress(BlockingIOError):
        os.read(descriptor, 2**20)
