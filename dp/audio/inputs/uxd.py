"""UXD1 senders as an input."""

import contextlib
import threading
import time
from collections.abc import Callable

from attrs import define

from dp.audio.core import Bus, Node, Op, Ring
from dp.audio.link import Link, ring_for
from dp.audio.ports import Listener
from dp.audio.uxd import Parser
from dp.errors import DpError
from dp.ipc import local_socket
from dp.ipc.local_socket import Connection
from dp.language import N_
from dp.state.devices import UxdOptions
from dp.state.event import Event
from dp.state.events.notices import Noticed

MOST_SENDERS, HEADER_WAIT_S = 8, 5
UNREAD_S = 0.02  # Audio may wait this long in the sender, or in the socket.
ACCEPT_RETRY_S = 0.5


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
        for sender in self._planned:  # A sender that has disconnected still plays out its buffer.
            if (
                sender.left_at
                and time.monotonic() - sender.left_at > max(3 * self.delay_s, sender.listener.backlog_s) + 0.1
            ):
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
                self._closing.wait(ACCEPT_RETRY_S)
                continue
            if self._places.acquire(blocking=False):
                threading.Thread(target=self._serve, args=[connection], daemon=True).start()
            else:
                connection.close()
                self._complain(N_(f"A UXD1 sender was turned away: {MOST_SENDERS} are connected already."))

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
                    ring.push_timed(frames)
        if sender:
            sender.left_at = time.monotonic()
        else:
            self._places.release()
