"""Gives freed memory back to the system."""

import ctypes
import gc
import sys


def release_freed_memory(_: float = 0) -> None:
    """Garbage-collects closed pages, then trims the heap: glibc keeps the megabytes that shaders and pages freed."""
    gc.collect()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
