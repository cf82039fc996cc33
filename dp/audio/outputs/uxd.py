"""A UXD1 receiver as an output."""

import contextlib

from dp.audio.link import Link, Pump, ring_for
from dp.audio.outputs.request import Request
from dp.audio.uxd import HEADER, MAGIC
from dp.ipc import local_socket

SEND_S, RECONNECT_S, OLDEST_S = 0.005, 0.5, 0.25


class UxdSender(Pump):
    """Sends whenever a receiver is there. Audio that could not be sent in time is dropped."""

    def __init__(self, address: str, rate: int) -> None:
        self._address = address or local_socket.DEFAULT_ADDRESS
        super().__init__("push", ring_for(0.5, rate))

    def run(self) -> None:
        while True:
            with (
                contextlib.suppress(OSError),
                contextlib.closing(local_socket.connect(self._address)) as link,
            ):
                link.sendall(HEADER.pack(MAGIC, self.ring.rate))
                self.ring.skip()
                while not self.closing.wait(SEND_S):
                    if self.ring.unread > OLDEST_S * self.ring.rate:
                        self.ring.skip()
                    if frames := self.ring.pull(self.ring.unread):
                        link.sendall(frames)
            if self.closing.wait(RECONNECT_S):
                return


def open_link(request: Request) -> Link:
    return UxdSender(request.address, request.rate)
