"""Raw float32 frames on standard output."""

import contextlib

from dp.audio.link import Pump, ring_for
from dp.errors import DpError

PERIOD_S = 0.01


class StandardOutput(Pump):
    def __init__(self, rate: int) -> None:
        super().__init__("push", ring_for(2, rate))

    def run(self) -> None:
        with contextlib.suppress(OSError), open(1, "wb", closefd=False) as output:
            while not self.closing.wait(PERIOD_S):
                output.write(self.ring.pull(self.ring.unread))
                output.flush()
            return
        raise DpError("Standard output was closed.")
