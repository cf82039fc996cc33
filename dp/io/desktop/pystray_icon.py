"""The tray icon on Windows and macOS."""

import sys
import threading
from collections.abc import Callable

import pystray
from PIL import Image

from dp.io.desktop.face import Face, Icon, Item
from dp.io.desktop.picture import argb
from dp.state.condition import Condition

SIZE, TIMEOUT_S = 64, 3


def _image(condition: Condition) -> Image.Image:
    return Image.frombytes("RGBA", (SIZE, SIZE), argb(condition, SIZE), "raw", "ARGB")


class PystrayIcon:
    def __init__(self, choose: Callable[[Item], None]) -> None:
        self._choose, self._face = choose, Face()
        self._icon = pystray.Icon("dp", _image(self._face.condition), self._face.title, self._menu(self._face))

    def start(self) -> bool:
        ready = threading.Event()
        if sys.platform == "darwin":
            self._icon.run_detached(lambda _: ready.set())  # SDL's loop delivers the events.
        else:
            threading.Thread(target=self._icon.run, args=[lambda _: ready.set()], name="tray", daemon=True).start()
        # Show the icon from this thread. By default pystray would do so on another, which AppKit forbids.
        self._icon.visible = ready.wait(TIMEOUT_S)
        return ready.is_set()

    def display(self, face: Face) -> None:
        before, self._face = self._face, face
        if face.condition != before.condition:
            self._icon.icon = _image(face.condition)
        if face.menu != before.menu:  # A new menu closes one that is open.
            self._icon.menu = self._menu(face)
        self._icon.title = f"{face.title}\n{face.detail}"

    def close(self) -> None:
        self._icon.visible = False
        if sys.platform != "darwin":  # On macOS, stopping would also stop SDL's NSApplication.
            self._icon.stop()

    def _menu(self, face: Face) -> pystray.Menu:
        return pystray.Menu(*(self._entry(item) for item in face.menu))

    def _entry(self, item: Item) -> pystray.MenuItem:
        if item.kind == "separator":
            return pystray.Menu.SEPARATOR
        return pystray.MenuItem(
            item.label.replace("&", "&&") if sys.platform == "win32" else item.label,  # & marks an access key.
            lambda: self._choose(item),
            checked=None if item.kind == "plain" else lambda _: item.checked,
            radio=item.kind == "radio",
            default=item.shows_window,
            enabled=item.enabled,
        )


def open_icon(choose: Callable[[Item], None]) -> Icon | None:
    icon = PystrayIcon(choose)
    return icon if icon.start() else None
