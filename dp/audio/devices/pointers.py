"""Passes pointers between the core, which uses cffi, and a sound server's library, which ctypes loads."""

import ctypes
from typing import Any

from dp.audio.core import ffi


def address_of(pointer: Any) -> int:
    """A pointer or function of the core, for ctypes."""
    return int(ffi.cast("uintptr_t", pointer))


def function_of(signature: Any, function: Any) -> Any:
    """A function of the library, for the core to call."""
    return ffi.cast(signature, ctypes.cast(function, ctypes.c_void_p).value)
