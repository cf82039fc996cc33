"""Gives freed memory back to the system."""

import ctypes
import gc
import sys


def release_freed_memory(_: float = 0) -> None:
    """Compiling shaders and making pages free megabytes that glibc would keep. Closed pages wait for a collection."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
