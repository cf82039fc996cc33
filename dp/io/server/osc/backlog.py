"""Datagrams that have been read and not yet handled. The socket's own buffer would drop a panic when full."""

import itertools
from collections import OrderedDict

from dp.io.server.osc.requests import holds_panic

MOST_BYTES, OVERHEAD = 2**20, 256  # Room for about 3,700 fader moves. Panic may use twice that room.
LONGEST_DECODED = 128  # Packets get here before any rate limit, so looking for panic must stay cheap.
FADER_ENDS = (b"/gain", b"/fader", b"/pan", b"/volume")

Address = tuple[str, int]


class Backlog:
    """The queue of datagrams from all UDP clients.

    It never reorders, since a release that overtook a mute would put the voice on air.
    """

    def __init__(self) -> None:
        self._waiting: OrderedDict[int, tuple[bytes, Address]] = OrderedDict()
        self._numbers, self._bytes = itertools.count(), 0
        self._latest_move: dict[tuple[bytes, Address], int] = {}
        self._outdated: set[int] = set()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def add(self, packet: bytes, sender: Address) -> None:
        """Queues a packet. A panic, or a full queue, drops the fader moves that later ones have superseded."""
        is_urgent = (self._outdated or self._bytes >= MOST_BYTES) and holds_panic(packet, LONGEST_DECODED)
        if is_urgent or self._bytes >= MOST_BYTES:
            while self._outdated:
                self._remove(self._outdated.pop())
        if self._bytes >= MOST_BYTES * (2 if is_urgent else 1):
            return
        number = next(self._numbers)
        self._waiting[number] = packet, sender
        self._bytes += len(packet) + OVERHEAD
        if (address := packet.partition(b"\0")[0]).endswith(FADER_ENDS):
            if (earlier := self._latest_move.get((address, sender))) is not None:
                self._outdated.add(earlier)
            self._latest_move[address, sender] = number

    def take(self) -> tuple[bytes, Address]:
        """Removes and returns the oldest packet."""
        return self._remove(next(iter(self._waiting)))

    def _remove(self, number: int) -> tuple[bytes, Address]:
        packet, sender = self._waiting.pop(number)
        self._bytes -= len(packet) + OVERHEAD
        self._outdated.discard(number)
        if self._latest_move.get(fader := (packet.partition(b"\0")[0], sender)) == number:
            del self._latest_move[fader]
        return packet, sender
