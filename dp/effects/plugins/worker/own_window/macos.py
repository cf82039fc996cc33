"""macOS. Quartz may be asked from any thread, and AppKit only from the main one."""

import os
from typing import Any

import AppKit
import Quartz
from PyObjCTools import AppHelper

from dp.effects.plugins.worker.own_window.interface import Position

MOST_DISPLAYS = 16


class MacWindow:
    def __init__(self) -> None:
        self._number = 0

    def position(self) -> Position | None:
        for window in Quartz.CGWindowListCopyWindowInfo(Quartz.kCGWindowListOptionOnScreenOnly, 0) or ():
            if window["kCGWindowOwnerPID"] == os.getpid() and window["kCGWindowLayer"] == 0:
                self._number, bounds = int(window["kCGWindowNumber"]), window["kCGWindowBounds"]
                return round(bounds["X"]), round(bounds["Y"])
        return None

    def is_on_screen(self, position: Position) -> bool:
        return bool(Quartz.CGGetDisplaysWithPoint(position, MOST_DISPLAYS, None, None)[-1])

    def move(self, position: Position) -> None:
        def on_main_thread() -> None:
            if window := AppKit.NSApp().windowWithWindowNumber_(self._number):
                # Quartz counts down from the top of the main display, and AppKit up from its bottom.
                height = Quartz.CGDisplayBounds(Quartz.CGMainDisplayID()).size.height
                window.setFrameTopLeftPoint_((position[0], height - position[1]))

        AppHelper.callAfter(on_main_thread)

    def to_front(self) -> None:
        """Does nothing: Quartz can take the picture of a covered window."""

    def picture(self) -> bytes:
        options = Quartz.kCGWindowImageBoundsIgnoreFraming | Quartz.kCGWindowImageNominalResolution
        only_this = Quartz.kCGWindowListOptionIncludingWindow
        if not (image := Quartz.CGWindowListCreateImage(Quartz.CGRectNull, only_this, self._number, options)):
            raise OSError("macOS would not draw its window")
        bitmap: Any = AppKit.NSBitmapImageRep.alloc().initWithCGImage_(image)
        return bytes(bitmap.representationUsingType_properties_(AppKit.NSBitmapImageFileTypePNG, {}))

    def close(self) -> None:
        """Does nothing: there is no connection to close."""
