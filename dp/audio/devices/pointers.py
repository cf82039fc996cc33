"""Passes pointers between the core, which uses cffi, and a sound server's library, which ctypes loads."""

import ctypes
from typing import Any

from dp.audio.core import ffi


def address_of(pointer: Any) -> int:
    """Returns the address of a cffi pointer or function, to pass to ctypes."""
    return int(ffi.cast("uintptr_t", pointer))


def function_of(signature: Any, function: Any) -> Any:
    """Casts a ctypes function to a cffi function pointer, which the core can call."""
    return ffi.cast(signature, ctypes.cast(function, ctypes.c_void_p).value)
