"""The window that this process shows, whichever toolkit opened it. Each platform has a module here."""

import sys

from dp.effects.plugins.worker.own_window.interface import OwnWindow


def own_window() -> OwnWindow:
    if sys.platform == "win32":
        from dp.effects.plugins.worker.own_window.windows import WindowsWindow

        return WindowsWindow()
    if sys.platform == "darwin":
        from dp.effects.plugins.worker.own_window.macos import MacWindow

        return MacWindow()
    from dp.effects.plugins.worker.own_window.x11 import X11Window

    return X11Window()
