"""SPA pods, PipeWire's serialisation: a size, a type, and a body that is padded to 8 bytes."""

import ctypes
import struct

BOOL_POD, ID_POD, INT_POD, ARRAY_POD, OBJECT_POD = 2, 3, 4, 13, 15
MUTE, CHANNEL_VOLUMES = 0x10004, 0x10008  # spa_prop


def pod(kind: int, *words: int, tail: bytes = b"") -> bytes:
    body = struct.pack(f"={len(words)}I", *words) + tail
    return struct.pack("=II", len(body), kind) + body + bytes(-len(body) % 8)


def boolean_in(address: int, wanted: int) -> bool | None:
    """Returns a boolean property of the object pod at `address`, or None if it has no such property."""
    size, kind = struct.unpack("=II", ctypes.string_at(address, 8))
    body, offset = ctypes.string_at(address + 8, size), 8  # An object starts with its own type and id.
    while kind == OBJECT_POD and offset + 20 <= size:
        key, _, value_size, value_kind, value = struct.unpack_from("=5I", body, offset)
        if (key, value_kind) == (wanted, BOOL_POD):
            return bool(value)
        offset += 16 + value_size + -value_size % 8
    return None
