"""Plugins' windows: an empty one for a VST2 plugin to draw in, and fixes for those that pedalboard opens."""

import contextlib
import ctypes
import os
import platform
import sys
from typing import Any

WORK_AREA, MARGIN = 0x30, 40  # SPI_GETWORKAREA, and pixels.
MOVE_ONLY = 0x4015  # SWP_NOSIZE, SWP_NOZORDER, SWP_NOACTIVATE and SWP_ASYNCWINDOWPOS


class EditorWindow(contextlib.AbstractContextManager["EditorWindow"]):
    """An empty window for a VST2 plugin to draw in. It uses Tk, the one toolkit that comes with Python."""

    def __init__(self, title: str) -> None:
        try:
            import tkinter
        except ImportError:
            raise ValueError("VST2 windows need Tk. On Debian or Ubuntu: apt install python3-tk") from None
        self._root, self._open, self._size = tkinter.Tk(className="dp"), True, (0, 0)
        self._root.title(title)
        self._root.client(platform.node())  # On X11, Tk then sets _NET_WM_PID, by which own_window finds it.
        self._root.protocol("WM_DELETE_WINDOW", self._on_close)
        self._root.update()
        self.handle: int = self._root.winfo_id()
        if sys.platform == "darwin":
            import _tkinter

            library = getattr(_tkinter, "__file__", None)  # Some Pythons have _tkinter built in, with no file.
            view_of = ctypes.CDLL(library).TkMacOSXGetRootControl
            view_of.restype, view_of.argtypes = ctypes.c_void_p, [ctypes.c_void_p]
            self.handle = view_of(self.handle)

    def update(self, width: int, height: int) -> bool:
        """Resizes the window and handles its events. Returns False once the user has closed it."""
        if (width, height) != self._size:
            self._size = width, height
            self._root.geometry(f"{max(width, 1)}x{max(height, 1)}")
        self._root.update()
        return self._open

    def _on_close(self) -> None:
        self._open = False

    def __exit__(self, *_: object) -> None:
        self._root.destroy()


_ignore_error = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)(lambda display, error: 0)


def move_into_work_area(user32: Any) -> bool:
    """Moves this process's windows whose title bar is above the screen. Returns whether it has any window."""
    area, box, owner = (ctypes.c_int32 * 4)(), (ctypes.c_int32 * 4)(), (ctypes.c_uint32 * 1)()
    user32.SystemParametersInfoW(WORK_AREA, 0, area, 0)
    user32.FindWindowExW.restype = ctypes.c_void_p
    window, found = ctypes.c_void_p(), False
    while window := ctypes.c_void_p(user32.FindWindowExW(None, window, None, None)):
        user32.GetWindowThreadProcessId(window, owner)
        if owner[0] == os.getpid() and user32.IsWindowVisible(window) and user32.GetWindowRect(window, box):
            found = True
            if box[1] < area[1]:
                user32.SetWindowPos(window, None, area[0] + MARGIN, area[1] + MARGIN, 0, 0, MOVE_ONLY)
    return found


def bring_title_bars_on_screen() -> bool:
    """Moves this process's windows down until their title bars show. Call it until it returns True.

    pedalboard puts a window's content at the screen's corner. Windows then draws its title bar off the screen, where it
    cannot be dragged or closed.
    """
    done = True
    if sys.platform == "win32":
        done = move_into_work_area(ctypes.WinDLL("user32"))
    return done


def tolerate_x11_errors() -> None:
    """Makes Xlib ignore errors. By default it ends the process on any, and plugins' editors cause harmless ones."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            ctypes.CDLL("libX11.so.6").XSetErrorHandler(_ignore_error)
