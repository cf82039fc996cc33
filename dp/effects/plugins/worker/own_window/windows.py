"""Windows, through user32 and GDI."""

import ctypes
import os
import struct
from typing import Any

from dp.effects.plugins.worker.own_window.interface import Position
from dp.effects.plugins.worker.own_window.png import png_of

MOVE_ONLY = 0x4015  # SWP_NOSIZE, SWP_NOZORDER, SWP_NOACTIVATE and SWP_ASYNCWINDOWPOS
WHOLE_CLIENT_AREA = 3  # PW_CLIENTONLY and PW_RENDERFULLCONTENT
Handle = ctypes.c_void_p


class WindowsWindow:
    def __init__(self) -> None:
        load: Any = getattr(ctypes, "WinDLL")  # noqa: B009 (it exists only on Windows)
        self._user32, self._gdi32 = load("user32"), load("gdi32")
        for returns_handle in (
            self._user32.FindWindowExW,
            self._user32.MonitorFromRect,
            self._gdi32.CreateCompatibleDC,
            self._gdi32.CreateDIBSection,
        ):
            returns_handle.restype = Handle
        self._window = Handle()

    def position(self) -> Position | None:
        user32, box = self._user32, (ctypes.c_int32 * 4)()
        if not (self._window and user32.IsWindowVisible(self._window)):
            self._window = self._find()
        if not self._window or user32.IsIconic(self._window) or not user32.GetWindowRect(self._window, box):
            return None
        return box[0], box[1]

    def is_on_screen(self, position: Position) -> bool:
        x, y = position
        return bool(self._user32.MonitorFromRect((ctypes.c_int32 * 4)(x, y, x + 1, y + 1), 0))

    def move(self, position: Position) -> None:
        self._user32.SetWindowPos(self._window, None, *position, 0, 0, MOVE_ONLY)

    def to_front(self) -> None:
        """Does nothing: PrintWindow can take the picture of a covered window."""

    def picture(self) -> bytes:
        gdi32, box, pixels = self._gdi32, (ctypes.c_int32 * 4)(), Handle()
        self._user32.GetClientRect(self._window, box)
        width, height = box[2], box[3]
        header = struct.pack("<I2i2H6I", 40, width, -height, 1, 32, *[0] * 6)  # A BITMAPINFOHEADER, top row first.
        context = Handle(gdi32.CreateCompatibleDC(None))
        bitmap = Handle(gdi32.CreateDIBSection(context, header, 0, ctypes.byref(pixels), None, 0))
        try:
            gdi32.SelectObject(context, bitmap)
            if not (bitmap and self._user32.PrintWindow(self._window, context, WHOLE_CLIENT_AREA)):
                raise OSError("Windows would not draw its window")
            gdi32.GdiFlush()
            return png_of(width, height, ctypes.string_at(pixels, 4 * width * height))
        finally:
            gdi32.DeleteDC(context)
            gdi32.DeleteObject(bitmap)

    def close(self) -> None:
        """Does nothing: there is no connection to close."""

    def _find(self) -> Handle:
        window, owner = Handle(), (ctypes.c_uint32 * 1)()
        while window := Handle(self._user32.FindWindowExW(None, window, None, None)):
            self._user32.GetWindowThreadProcessId(window, owner)
            if owner[0] == os.getpid() and self._user32.IsWindowVisible(window):
                break
        return window
