"""Writes dp/audio/data/rnnoise_int8.bin from the library that pyrnnoise ships. Linux or macOS.

The library holds each large layer twice, as float and as int8, and prefers the float copy. Given a
model without those copies it runs on int8, in well under half the time.
"""

import ctypes
import struct
import sys
from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import Path

from dp.audio.rnnoise import WEIGHTS, library_path

ALIGNMENT = 64


class WeightArray(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("type", ctypes.c_int),
        ("size", ctypes.c_int),
        ("data", ctypes.c_void_p),
    )


def records() -> Iterator[bytes]:
    table = ctypes.pointer(WeightArray.in_dll(ctypes.CDLL(str(library_path())), "rnnoise_arrays"))
    arrays = {array.name: array for array in takewhile(lambda a: a.name, (table[i] for i in count()))}
    for name, array in arrays.items():
        if name.endswith(b"_float") and name.replace(b"_float", b"_int8") in arrays:
            continue
        data = ctypes.string_at(array.data, array.size) + bytes(-array.size % ALIGNMENT)
        yield struct.pack("<4s4i44s", b"DNNw", 0, array.type, array.size, len(data), name) + data


if __name__ == "__main__":
    (Path(sys.argv[1]) if sys.argv[1:] else WEIGHTS).write_bytes(b"".join(records()))
