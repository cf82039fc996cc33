"""Keeps the place where a press began.

Kivy moves a press's origin with the pointer until the next frame, so a quick drag would miss the widget it began on.
"""

from typing import Any

from kivy.input.providers import mouse


class Press(mouse.MouseMotionEvent):
    osx: float | None
    osy: float | None

    def depack(self, args: Any) -> None:
        origin = self.osx, self.osy
        super().depack(args)
        if None not in origin:
            self.osx, self.osy = origin


def keep_press_origins() -> None:
    mouse.MouseMotionEvent = Press
