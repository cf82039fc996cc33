"""How the engine asks Linux to treat its memory."""

import ctypes
import sys

M_MMAP_THRESHOLD, PR_SET_THP_DISABLE = -3, 41


def tune_for_audio() -> None:
    if sys.platform == "linux":
        libc = ctypes.CDLL(None)
        _give_back_large_buffers(libc)
        _decline_huge_pages(libc)


def _give_back_large_buffers(libc: ctypes.CDLL) -> None:
    """Makes glibc return large buffers to the system.

    Otherwise freed rings stay on its heap, and the engine grows by 10 MB.
    """
    if mallopt := getattr(libc, "mallopt", None):
        mallopt(M_MMAP_THRESHOLD, 128 * 1024)


def _decline_huge_pages(libc: ctypes.CDLL) -> None:
    """Turns off huge pages, here and in plugin processes. Merging one can stall the audio thread for milliseconds."""
    libc.prctl(PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (1, 0, 0, 0)))
