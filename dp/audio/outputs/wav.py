"""A 24-bit stereo WAV file that is valid after every write, and becomes RF64 past 4 GB."""

import struct
from typing import BinaryIO

from dp.audio.core import ffi, lib

FRAME_BYTES = 6
HEADER_BYTES = 80
LARGEST_RIFF = 2**32 - 1


def _header(rate: int, frames: int) -> bytes:
    data = frames * FRAME_BYTES
    riff = data + HEADER_BYTES - 8
    form = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 2, rate, rate * FRAME_BYTES, FRAME_BYTES, 24)
    if riff < LARGEST_RIFF:
        # The JUNK chunk keeps the room that RF64's sizes will need.
        opening = struct.pack("<4sI4s4sI28x", b"RIFF", riff, b"WAVE", b"JUNK", 28)
        return opening + form + struct.pack("<4sI", b"data", data)
    opening = struct.pack("<4sI4s4sI3QI", b"RF64", LARGEST_RIFF, b"WAVE", b"ds64", 28, riff, data, frames, 0)
    return opening + form + struct.pack("<4sI", b"data", LARGEST_RIFF)


class WavWriter:
    def __init__(self, file: BinaryIO, rate: int, frames: int = 0) -> None:
        """`file` is unbuffered, so that a killed process loses nothing it has written."""
        self.frames = frames
        self._file, self._rate = file, rate
        self._write_at(0, _header(rate, frames))

    def write(self, interleaved_float32: bytes) -> None:
        samples = ffi.from_buffer("float[]", interleaved_float32)
        packed = bytearray(3 * len(samples))
        lib.dp_pack_24_bit(samples, ffi.from_buffer("uint8_t[]", packed), len(samples))
        self._write_at(HEADER_BYTES + self.frames * FRAME_BYTES, packed)
        self.frames += len(packed) // FRAME_BYTES
        self._write_at(0, _header(self._rate, self.frames))

    def _write_at(self, offset: int, data: bytes | bytearray) -> None:
        self._file.seek(offset)
        while data:
            data = data[self._file.write(data) :]
