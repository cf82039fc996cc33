"""X11, and XWayland. A window says whose it is in _NET_WM_PID."""

import contextlib
import os
from collections.abc import Iterator
from typing import Any

from Xlib import X, error
from Xlib.display import Display

from dp.effects.plugins.worker.own_window.interface import Position
from dp.effects.plugins.worker.own_window.png import png_of

DEEPEST_FRAME = 3  # How deep to search: a window manager nests a window inside one or two frames.
ALL_PLANES = 0xFFFFFFFF


@contextlib.contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except (error.XError, error.DisplayError, error.ConnectionClosedError) as refusal:
        raise OSError(f"X11 refused with {type(refusal).__name__}") from None


class X11Window:
    def __init__(self) -> None:
        with _as_os_error():
            self._display = Display()
            self._display.set_error_handler(lambda *_: None)  # A request may find the window already closed.
            self._root, self._pid = self._display.screen().root, self._display.intern_atom("_NET_WM_PID")
        self._window: Any = None

    def position(self) -> Position | None:
        with contextlib.suppress(OSError), _as_os_error():
            self._window = self._window or self._find()
            if self._window and self._window.get_attributes().map_state == X.IsViewable:
                corner = self._root.translate_coords(self._window, 0, 0)
                return corner.x, corner.y
        self._window = None
        return None

    def is_on_screen(self, position: Position) -> bool:
        with _as_os_error():
            screen = self._root.get_geometry()
        return bool(0 <= position[0] < screen.width and 0 <= position[1] < screen.height)

    def move(self, position: Position) -> None:
        self._configure(x=position[0], y=position[1])

    def to_front(self) -> None:
        self._configure(stack_mode=X.Above)

    def picture(self) -> bytes:
        with _as_os_error():
            size = self._window.get_geometry()
            try:
                image = self._window.get_image(0, 0, size.width, size.height, X.ZPixmap, ALL_PLANES)
            except error.BadMatch:
                raise OSError("part of its window is off the screen") from None
        return png_of(size.width, size.height, image.data)

    def close(self) -> None:
        with contextlib.suppress(OSError), _as_os_error():
            self._display.close()

    def _configure(self, **changes: int) -> None:
        with _as_os_error():
            self._window.configure(**changes)
            self._display.sync()

    def _find(self) -> Any:
        level = [self._root]
        for _ in range(DEEPEST_FRAME):
            children = [child for window in level for child in window.query_tree().children]
            level = [child for child in children if child.get_attributes().map_state == X.IsViewable]
            for window in level:
                owner = window.get_full_property(self._pid, X.AnyPropertyType)
                if owner and owner.value[0] == os.getpid():
                    return window
        return None
