"""A VST2 plugin's state as an .fxb bank, which is how DirectPipe stores it. All of it is big-endian."""

import struct
from typing import NamedTuple

HEADER = struct.Struct(">4si4s4i")  # Mark, length, form, format version, plugin id, its version, count.
BANK_PADDING, PROGRAM_NAME = 128, 28


class Saved(NamedTuple):
    chunk: bytes = b""
    values: tuple[float, ...] = ()
    is_program: bool = False


def _record(form: bytes, plugin_id: int, version: int, count: int, body: bytes) -> bytes:
    return HEADER.pack(b"CcnK", HEADER.size - 8 + len(body), form, 1, plugin_id, version, count) + body


def pack_chunk(plugin_id: int, version: int, programs: int, chunk: bytes) -> bytes:
    return _record(b"FBCh", plugin_id, version, programs, bytes(BANK_PADDING) + struct.pack(">i", len(chunk)) + chunk)


def pack_values(plugin_id: int, version: int, values: list[float]) -> bytes:
    numbers = struct.pack(f">{len(values)}f", *values)
    program = _record(b"FxCk", plugin_id, version, len(values), bytes(PROGRAM_NAME) + numbers)
    return _record(b"FxBk", plugin_id, version, 1, bytes(BANK_PADDING) + program)


def unpack(state: bytes) -> Saved:
    """Reads an .fxb or .fxp state. From a bank of programs, it takes the first."""
    try:
        mark, _, form, _, _, _, count = HEADER.unpack_from(state)
        start = HEADER.size + (BANK_PADDING if form in (b"FBCh", b"FxBk") else PROGRAM_NAME)
        if mark == b"CcnK" and form in (b"FBCh", b"FPCh"):
            (length,) = struct.unpack_from(">I", state, start)
            return Saved(state[start + 4 :][:length], is_program=form == b"FPCh")
        if mark == b"CcnK" and form == b"FxCk":
            return Saved(values=struct.unpack_from(f">{count}f", state, start))
        if mark == b"CcnK" and form == b"FxBk" and state[start + 8 : start + 12] == b"FxCk":
            return unpack(state[start:])
    except struct.error:
        pass
    raise ValueError("its saved state is not a VST2 bank or program")
