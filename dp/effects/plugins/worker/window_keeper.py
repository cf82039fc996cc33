"""Looks after a plugin's window while it is open: puts it back where it was, and takes its picture."""

import contextlib
import time
from collections.abc import Callable

from dp.effects.plugins.worker.own_window import own_window
from dp.effects.plugins.worker.own_window.interface import OwnWindow, Position
from dp.ipc import picture_box

SETTLE_S = 0.3  # A window that has stood still this long has been placed, or dropped.
PAINT_S = 0.7  # Editors draw their first frame some time after they appear.
GRIP = 40  # Pixels of the corner that must be on a screen, for the window to be dragged.
THICKEST_FRAME = 100


class WindowKeeper:
    def __init__(
        self,
        wanted: Position | None,
        moved: Callable[[Position], None],
        open_window: Callable[[], OwnWindow] = own_window,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._wanted, self._moved, self._clock = wanted, moved, clock
        self._window: OwnWindow | None = None
        with contextlib.suppress(OSError):  # With no display, opening the editor reports the failure.
            self._window = open_window()
        self._seen: Position | None = None
        self._reported: Position | None = None  # None until the window has first come to rest.
        self._seen_since = 0.0
        self._raised_at: float | None = None
        self._asked_again = False

    def poll(self, picture_boxes: list[str]) -> None:
        """Tracks the window, and puts its picture in each of `picture_boxes`, removing those filled. Call it often."""
        if not self._window or (position := self._window.position()) is None:
            return
        with contextlib.suppress(OSError):  # The window is closing.
            self._follow(self._window, position)
            if picture_boxes:
                self._photograph(self._window, picture_boxes)

    def close(self) -> None:
        if self._seen and self._reported not in (None, self._seen):
            self._moved(self._seen)
        if self._window:
            self._window.close()

    def _follow(self, window: OwnWindow, position: Position) -> None:
        if self._seen is None and (wanted := self._wanted):
            if window.is_on_screen((wanted[0] + GRIP, wanted[1] + GRIP)):
                window.move(wanted)
            else:
                self._wanted = None  # The saved position is on a screen that is no longer there.
        if position != self._seen:
            self._seen, self._seen_since = position, self._clock()
        elif position != self._reported and self._clock() - self._seen_since >= SETTLE_S:
            self._came_to_rest(window, position)

    def _came_to_rest(self, window: OwnWindow, position: Position) -> None:
        wanted, self._wanted = self._wanted, None
        if wanted and wanted != position:
            # The window missed the saved position: the window manager put its frame there, or the toolkit moved it
            # afterwards.
            off_x, off_y = position[0] - wanted[0], position[1] - wanted[1]
            by_frame = max(abs(off_x), abs(off_y)) < THICKEST_FRAME
            window.move((wanted[0] - off_x, wanted[1] - off_y) if by_frame else wanted)
            if not (by_frame or self._asked_again):  # This move is off by the frame too, and needs its own correction.
                self._wanted, self._asked_again = wanted, True
            self._seen_since = self._clock()
            return
        if self._reported:
            self._moved(position)
        self._reported = position

    def _photograph(self, window: OwnWindow, picture_boxes: list[str]) -> None:
        if self._raised_at is None:
            window.to_front()
            self._raised_at = self._clock()
        if self._clock() - self._raised_at < PAINT_S:
            return
        self._raised_at = None
        try:
            picture, problem = window.picture(), ""
        except OSError as error:
            picture, problem = b"", str(error)
        while picture_boxes:
            picture_box.deliver(picture_boxes.pop(), picture, problem)
