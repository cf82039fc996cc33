"""Packets in a TCP stream: each after its length (OSC 1.0), or between SLIP's marks (OSC 1.1)."""

from collections.abc import Iterator

from pythonosc import slip

from dp.io.server.osc.packets import LARGEST_PACKET, sized
from dp.state.codec import InvalidError

TOO_LARGE = f"a packet has at most {LARGEST_PACKET} bytes"


class Framing:
    """Splits a stream into packets. After an InvalidError, close it: resyncing could find a packet in an HTTP body."""

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._is_slip: bool | None = None

    def frame(self, packet: bytes) -> bytes:
        return slip.encode(packet) if self._is_slip else sized(packet)

    def feed(self, data: bytes) -> Iterator[bytes]:
        if self._is_slip is None and data:
            # No HTTP method starts with these bytes, so a web page cannot pose as OSC. A method could start with #, as
            # a bundle does, so a bundle that comes first needs a SLIP delimiter before it.
            if data[:1] not in (b"\0", slip.END, b"/"):
                raise InvalidError("this port takes OSC, length-prefixed or in SLIP")
            self._is_slip = data[0] != 0
        return self._between_marks(data) if self._is_slip else self._after_lengths(data)

    def _after_lengths(self, data: bytes) -> Iterator[bytes]:
        self._buffer += data
        while len(self._buffer) >= 4:
            if (size := int.from_bytes(self._buffer[:4])) > LARGEST_PACKET:
                raise InvalidError(TOO_LARGE)
            if len(self._buffer) < 4 + size:
                return
            packet = bytes(self._buffer[4 : 4 + size])
            del self._buffer[: 4 + size]
            yield packet

    def _between_marks(self, data: bytes) -> Iterator[bytes]:
        *endings, rest = data.split(slip.END)
        for ending in endings:
            escaped, self._buffer = bytes(self._buffer) + ending, bytearray()
            if not escaped:
                continue
            if not slip.is_valid(escaped):
                raise InvalidError("a SLIP escape must be followed by 0xDC or 0xDD")
            if len(packet := slip.decode(escaped)) > LARGEST_PACKET:
                raise InvalidError(TOO_LARGE)
            yield packet
        self._buffer += rest
        if len(self._buffer) > 2 * LARGEST_PACKET:  # Every byte may be escaped.
            raise InvalidError(TOO_LARGE)
