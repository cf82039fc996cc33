"""What audio needs from Windows itself. On other systems these do nothing."""

import contextlib
import ctypes
import sys
from collections.abc import Iterator

CURRENT_PROCESS, HIGH_PRIORITY_CLASS = -1, 0x80


@contextlib.contextmanager
def com_initialised() -> Iterator[None]:
    """Sets up COM on the calling thread. WASAPI, DirectSound and ASIO open nothing without it."""
    with contextlib.ExitStack() as stack:
        if sys.platform == "win32" and ctypes.windll.ole32.CoInitialize(None) >= 0:
            stack.callback(ctypes.windll.ole32.CoUninitialize)
        yield


def raise_process_priority() -> None:
    """Raises the process's priority, so that a busy game cannot delay the thread that applies mutes.

    MMCSS raises only the audio threads. Child processes, such as plugins, do not inherit the priority.
    """
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(CURRENT_PROCESS), HIGH_PRIORITY_CLASS)


def dispatch_window_messages() -> None:
    """Dispatches the pending messages of this thread's windows."""
    if sys.platform == "win32":
        from ctypes import wintypes

        user32, message = ctypes.windll.user32, ctypes.byref(wintypes.MSG())
        while user32.PeekMessageW(message, None, 0, 0, 1):  # PM_REMOVE
            user32.TranslateMessage(message)
            user32.DispatchMessageW(message)
