"""UX Direct Audio Link. A stream is "UXD1", the rate as a little-endian u32, then stereo float32."""

import struct

from dp.errors import DpError

MAGIC, HEADER, FRAME_BYTES = b"UXD1", struct.Struct("<4sI"), 8
HEADERLESS_RATE, LOWEST_RATE, HIGHEST_RATE = 44100, 8000, 384000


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
