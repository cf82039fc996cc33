"""UX Direct Audio Link. A stream is "UXD1", the rate as a little-endian u32, then stereo float32."""

import contextlib
import struct
import threading
import time
from collections.abc import Callable

from attrs import define

from dp.audio.core import Bus, Node, Op, Ring
from dp.audio.links import local_socket
from dp.audio.links.link import Link, Pump, ring_for
from dp.audio.links.local_socket import Connection
from dp.audio.ports import Listener
from dp.errors import DpError
from dp.state.devices import UxdOptions
from dp.state.event import Event
from dp.state.events.notices import Noticed

MAGIC, HEADER, FRAME_BYTES = b"UXD1", struct.Struct("<4sI"), 8
HEADERLESS_RATE, LOWEST_RATE, HIGHEST_RATE = 44100, 8000, 384000
MOST_SENDERS, HEADER_WAIT_S = 8, 5
UNREAD_S = 0.02  # Audio may wait this long in the sender, or in the socket.
SEND_S, RECONNECT_S, OLDEST_S = 0.005, 0.5, 0.25


class Parser:
    """Takes a stream however it is split, and gives whole frames."""

    def __init__(self, headerless: bool) -> None:
        self.rate = 0
        self._headerless, self._pending = headerless, b""

    def feed(self, data: bytes) -> bytes:
        data = self._pending + data
        if not self.rate and len(data) >= HEADER.size:
            magic, rate = HEADER.unpack_from(data)
            if magic == MAGIC and LOWEST_RATE <= rate <= HIGHEST_RATE:
                self.rate, data = rate, data[HEADER.size :]
            elif magic == MAGIC:
                raise DpError(f"A UXD1 sender is at {rate} Hz. dp takes {LOWEST_RATE} to {HIGHEST_RATE}.")
            elif self._headerless:
                self.rate = HEADERLESS_RATE
            else:
                raise DpError("A sender gave no UXD1 header. For version 1.0: dp ctl set_uxd headerless=true")
        whole = len(data) - len(data) % FRAME_BYTES
        self._pending = data[whole:]
        return data[:whole]


@define
class _Sender:
    listener: Listener
    left_at: float | None = None


class UxdReceiver(Link):
    """Mixes every sender, each through a bridge of its own."""

    def __init__(
        self, address: str, rate: int, options: Callable[[], UxdOptions], tell: Callable[[Event], None]
    ) -> None:
        self._server = local_socket.Server(address or local_socket.DEFAULT_ADDRESS)
        self._rate, self._options, self._tell = rate, options, tell
        self._silence = Node("copy", rate)
        self._closing, self._places = threading.Event(), threading.Semaphore(MOST_SENDERS)
        self._senders: list[_Sender] = []
        self._planned: list[_Sender] = []
        self._last_complaint = ""
        threading.Thread(target=self._accept, daemon=True).start()

    @property
    def backlog_s(self) -> float:
        return max([self.delay_s, *(sender.listener.backlog_s for sender in self._planned)]) + UNREAD_S

    def ops(self, bus: Bus) -> list[Op]:
        self.delay_s = self._options().buffer_ms / 1000
        return [
            self._silence.on(bus),
            *(s.listener.on(bus, self.delay_s, keep_start=True) for s in self._planned),
        ]

    def poll(self) -> bool:
        for sender in self._planned:  # One that has left plays out what it sent.
            if sender.left_at and time.monotonic() - sender.left_at > 3 * self.delay_s + 0.1:
                self._senders.remove(sender)
                self._places.release()
        before, self._planned = self._planned, self._senders.copy()
        return before != self._planned

    def close(self) -> None:
        self._closing.set()
        self._server.close()

    def _complain(self, text: str) -> None:
        if text != self._last_complaint:  # A sender that is turned away usually tries again.
            self._last_complaint = text
            self._tell(Noticed("warning", text))

    def _accept(self) -> None:
        while not self._closing.is_set():
            try:
                connection = self._server.accept()
            except TimeoutError:
                continue
            except OSError:
                self._closing.wait(RECONNECT_S)
                continue
            if self._places.acquire(blocking=False):
                threading.Thread(target=self._serve, args=[connection], daemon=True).start()
            else:
                connection.close()
                self._complain(f"A UXD1 sender was turned away: {MOST_SENDERS} are connected already.")

    def _serve(self, connection: Connection) -> None:
        parser, give_up_at = Parser(self._options().headerless), time.monotonic() + HEADER_WAIT_S
        sender: _Sender | None = None
        ring: Ring | None = None
        with contextlib.closing(connection), contextlib.suppress(OSError):
            while not self._closing.is_set() and (parser.rate or time.monotonic() < give_up_at):
                try:
                    if not (data := connection.recv(32768)):
                        break
                    frames = parser.feed(data)
                except TimeoutError:
                    continue
                except DpError as error:
                    self._complain(str(error))
                    break
                if parser.rate and not ring:
                    ring = ring_for(4, parser.rate)
                    self._senders.append(sender := _Sender(Listener(self._rate, ring.memory)))
                if ring and frames:
                    ring.push(frames)
                    ring.stamp(block=1)  # The jitter buffer covers the size of a sender's writes.
        if sender:
            sender.left_at = time.monotonic()
        else:
            self._places.release()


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
