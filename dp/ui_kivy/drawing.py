"""When the window is drawn, and how much of it.

Kivy draws the whole window in every frame in which anything has changed, and meters always change. Here a frame in
which only meters moved may wait, and without a GPU it covers only their part of the window.
"""

import math
import time
from collections import deque
from collections.abc import Iterator

from kivy.core.window import Window
from kivy.graphics import opengl as gl
from kivy.uix.widget import Widget

Area = tuple[int, int, int, int]  # Left, bottom, right and top, in pixels.
METER_FPS, SOFTWARE_METER_FPS, UNFOCUSED_METER_FPS = 30, 15, 6
MARGIN = 12  # A handle or a thick line may reach this far outside its widget.
BUFFERS = 3  # The buffer being drawn may be this many frames old.
INPUT_EVENTS = ("on_touch_down", "on_touch_move", "on_touch_up", "on_key_down", "on_textinput")

_urgent = _moved = True


def hurry(*_: object) -> None:
    """Draws the next change without waiting for the meters' frame rate, since the user is waiting for it."""
    global _urgent
    _urgent = True


def moved(*_: object) -> None:
    """Redraws the whole window in the next frame: widgets that moved or were removed have left stale pixels."""
    global _urgent, _moved
    _urgent = _moved = True


def _changed(widget: Widget) -> Iterator[Widget]:
    """Yields the innermost widgets that together hold every canvas instruction that needs redrawing."""
    children = {child.canvas: child for child in widget.children}
    flagged = [instruction for instruction in widget.canvas.children if instruction.needs_redraw]
    if flagged and all(instruction in children for instruction in flagged):
        for canvas in flagged:
            yield from _changed(children[canvas])
    else:
        yield widget


def _area(widget: Widget) -> Area:
    x, y = widget.to_window(*widget.pos)
    return int(x) - MARGIN, int(y) - MARGIN, int(x + widget.width) + MARGIN, int(y + widget.height) + MARGIN


class Painter:
    def __init__(self, root: Widget) -> None:
        self._root, self._drawn_at, self._skipped = root, -math.inf, False
        self._software = any(name in gl.glGetString(gl.GL_RENDERER) for name in (b"llvmpipe", b"softpipe"))
        self._recent: deque[list[Area]] = deque(maxlen=BUFFERS)
        Window.fbind("on_draw", self._draw)
        Window.fbind("on_flip", lambda _: self._skipped)
        for event in INPUT_EVENTS:
            Window.fbind(event, hurry)
        for event in ("on_resize", "on_show", "on_restore"):
            Window.fbind(event, moved)

    def _is_due(self) -> bool:
        fps = (SOFTWARE_METER_FPS if self._software else METER_FPS) if Window.focus else UNFOCUSED_METER_FPS
        return _urgent or time.monotonic() - self._drawn_at > 0.9 / fps  # 0.9 allows for clock jitter.

    def _draw(self, _: object) -> bool:
        """Draws the changed part of the window, if a frame is due. Returns True, so that Kivy does not draw too."""
        global _urgent, _moved
        self._skipped = not self._is_due()
        if self._skipped:
            return True
        in_part = self._software and not _moved and self._root.canvas.needs_redraw and len(Window.children) == 1
        self._recent.append([*map(_area, _changed(self._root))] if in_part else [(0, 0, Window.width, Window.height)])
        self._drawn_at, _urgent, _moved = time.monotonic(), False, False
        lefts, bottoms, rights, tops = zip(*(area for frame in self._recent for area in frame), strict=True)
        gl.glEnable(gl.GL_SCISSOR_TEST)
        gl.glScissor(min(lefts), min(bottoms), max(rights) - min(lefts), max(tops) - min(bottoms))
        Window.on_draw()
        gl.glDisable(gl.GL_SCISSOR_TEST)
        return True
