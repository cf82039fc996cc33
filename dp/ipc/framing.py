"""Messages on a pipe between dp's processes: each is a length, and then a pickled object."""

import pickle
import struct
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

LENGTH = struct.Struct("<I")
CHUNK_BYTES = 2**16


class LogMessage(NamedTuple):
    """A child's log record. The parent's end logs it, and does not pass it on as a message."""

    level: int
    logger: str
    text: str


def frame(message: object) -> bytes:
    body = pickle.dumps(message)
    return LENGTH.pack(len(body)) + body


class Decoder:
    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> Iterator[Any]:
        """Yields the messages that `data` completes."""
        self._buffer += data
        while len(self._buffer) >= LENGTH.size:
            end = LENGTH.size + LENGTH.unpack_from(self._buffer)[0]
            if len(self._buffer) < end:
                return
            body = self._buffer[LENGTH.size : end]
            del self._buffer[:end]
            yield pickle.loads(body)


def chunks(pipe: IO[bytes]) -> Iterator[bytes]:
    """Yields data as it arrives on an unbuffered pipe, until the other end closes it."""
    while data := pipe.read(CHUNK_BYTES):
        yield data
