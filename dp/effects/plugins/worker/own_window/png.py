"""Writes a PNG. Pillow is not a dependency on Linux, and this is all that is needed of it."""

import struct
import zlib

SIGNATURE, TRUECOLOUR = b"\x89PNG\r\n\x1a\n", 2


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_of(width: int, height: int, bgrx: bytes) -> bytes:
    """Encodes pixels as a PNG. `bgrx` has four bytes a pixel, from the top row down, as X11 and GDI give them."""
    if not bgrx or len(bgrx) != 4 * width * height:
        raise OSError("the screen does not have 24-bit colour")
    rgb, stride = bytearray(3 * width * height), 3 * width
    for channel in range(3):
        rgb[channel::3] = bgrx[2 - channel :: 4]
    rows = b"".join(b"\0" + rgb[start : start + stride] for start in range(0, len(rgb), stride))
    header = struct.pack(">2I5B", width, height, 8, TRUECOLOUR, 0, 0, 0)
    return SIGNATURE + _chunk(b"IHDR", header) + _chunk(b"IDAT", zlib.compress(rows)) + _chunk(b"IEND", b"")
