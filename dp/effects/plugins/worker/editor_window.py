"""An empty native window for a VST2 plugin to draw in. Tk is the one toolkit that comes with Python."""

import contextlib
import ctypes
import sys


class EditorWindow(contextlib.AbstractContextManager["EditorWindow"]):
    def __init__(self, title: str) -> None:
        try:
            import tkinter
        except ImportError:
            raise ValueError("VST2 windows need Tk. On Debian or Ubuntu: apt install python3-tk") from None
        self._root, self._open, self._size = tkinter.Tk(className="dp"), True, (0, 0)
        self._root.title(title)
        self._root.protocol("WM_DELETE_WINDOW", self._on_close)
        self._root.update()
        self.handle: int = self._root.winfo_id()
        if sys.platform == "darwin":
            import _tkinter

            library = getattr(_tkinter, "__file__", None)  # Some Pythons have it built in.
            view_of = ctypes.CDLL(library).TkMacOSXGetRootControl
            view_of.restype, view_of.argtypes = ctypes.c_void_p, [ctypes.c_void_p]
            self.handle = view_of(self.handle)

    def update(self, width: int, height: int) -> bool:
        """Returns whether the window is still wanted."""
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


def tolerate_x11_errors() -> None:
    """Xlib ends the process on any error, and editors make harmless ones."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            ctypes.CDLL("libX11.so.6").XSetErrorHandler(_ignore_error)
