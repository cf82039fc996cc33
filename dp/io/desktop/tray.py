"""The tray icon. Open, update and close it on the main thread, which macOS insists on."""

import logging
import sys
from collections.abc import Callable

from dp.io.desktop.face import Face, Icon, Item, face_of
from dp.state.model import AppState

log = logging.getLogger("dp.window")


class Tray:
    def __init__(self, icon: Icon) -> None:
        self._icon: Icon | None = icon
        self._face = Face()

    def update(self, state: AppState) -> None:
        if self._icon and (face := face_of(state)) != self._face:
            self._face = face
            self._icon.display(face)

    def close(self) -> None:
        icon, self._icon = self._icon, None
        if icon:
            icon.close()


def open_tray(show: Callable[[], None], act: Callable[..., None]) -> Tray | None:
    """Opens the tray icon, or returns None if there is no tray. `show` and `act` may be called on any thread."""

    def choose(item: Item) -> None:
        try:
            if item.shows_window:
                show()
            elif item.action and item.enabled:
                act(item.action, **item.params)
        except Exception:  # The tray must survive a failure: it may be the only way back to the window.
            log.exception("The tray's %r failed", item.label)

    if sys.platform in ("win32", "darwin"):
        from dp.io.desktop.pystray_icon import open_icon
    else:
        from dp.io.desktop.status_notifier import open_icon

    icon = open_icon(choose)
    return Tray(icon) if icon else None
