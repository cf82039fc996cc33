"""A pad for each lane. Pads never scroll: a ScrollView delays each touch to see whether it is a drag."""

import math
from collections.abc import Callable
from typing import Any

from kivy.clock import Clock
from kivy.core.window import Window
from kivy.graphics import Color, RoundedRectangle
from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.soundboard import MOST_LANES, Lane
from dp.ui_kivy import theme
from dp.ui_kivy.keyboard import NAMES
from dp.ui_kivy.keys.words import key_text
from dp.ui_kivy.theme import u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, paint
from dp.ui_kivy.widgets.button import Control, Pad
from dp.ui_kivy.widgets.forms import grid

MOST_ROWS = 5  # With 13 columns, 64 pads of 44 dp fit the smallest window.
COLUMNS, ROWS = 4, 3  # The smallest grid, so that a few lanes do not make giant pads.
WIDE_COLUMNS, WIDE_ROWS = 8, 4
ROOMY, CHECK_S = 32, 0.1


class LanePad(Control):
    """A pad that plays a lane. The lane stays pressed while any finger or key holds the pad."""

    def __init__(self, ui: Ui, place: int, lane: Lane, roomy: bool, title: str = "") -> None:
        super().__init__(tr("Play {name}", name=lane.name), orientation="vertical", gap=0, pad=2)
        self._ui, self._lane, self._depth, self._down = ui, lane, 0, False
        self._holders: set[object] = set()
        self._ink = paint(self, theme.RAISED)
        with self.canvas.before:
            Color(*theme.YELLOW)
            self._bar = RoundedRectangle(radius=[u(2)])
        self._roomy = roomy
        self._detail = Text("", 13 if roomy else 10, halign="center", valign="top")
        look: dict[str, Any] = {"halign": "center", "valign": "bottom", "size_hint_y": 1.2 if roomy else 2}
        label = Text(lane.name, 16 if roomy else 11, theme.WHITE, bold=True, max_lines=2, **look)
        label.shorten = False
        self.fill([Text(title, 14, theme.WHITE, bold=True, halign="center")] if title else [label, self._detail])
        self.bind(pos=self._draw, size=self._draw)
        ui.bind(self, lambda state: lane.name in state.status.keys.down, self._light)
        ui.lock_in_panic(self, "press_lane")
        if lane.hold:
            ui.measure(self, lambda now: round(100 * sum(now.hold_depths[place : place + 1])), self._deepen)

    def on_touch_down(self, touch: Any) -> bool:
        if self.takes(touch):
            touch.grab(self)
            self._hold(touch.uid)
        return self.takes(touch)

    def on_touch_up(self, touch: Any) -> None:
        if touch.grab_current is self:
            touch.ungrab(self)
            self._let_go(touch.uid)

    def on_key(self, key: str) -> None:
        if key in ("enter", "spacebar"):
            self._hold(key)

    def _hold(self, holder: object) -> None:
        if self.locked:
            return
        if not self._holders:
            self._ui.act("press_lane", lane=self._lane.name, down=True)
            Window.bind(on_key_up=self._key_up)
            self._watch = Clock.schedule_interval(lambda _: self._check(), CHECK_S)  # The lambda keeps the pad alive.
        self._holders.add(holder)

    def _let_go(self, *holders: object) -> None:
        if self._holders and not self._holders.difference(holders):
            if not self.locked:  # In panic, dp has already released every lane.
                self._ui.act("press_lane", lane=self._lane.name, down=False)
            Window.unbind(on_key_up=self._key_up)
            self._watch.cancel()
        self._holders.difference_update(holders)

    def _key_up(self, _: object, code: int, *__: object) -> None:
        self._let_go(NAMES.get(code))

    def _check(self) -> None:
        """Releases the pad if its page has closed or the window is hidden. Kivy reports neither to a widget."""
        if not (self.get_root_window() and self._ui.link.watching.is_set()):
            self._let_go(*self._holders)

    def _light(self, down: bool) -> None:
        self._down, self._ink.rgba = down, theme.ACCENT if down else theme.RAISED
        self._draw()

    def _deepen(self, percent: int) -> None:
        self._depth = percent
        self._draw()

    def _draw(self, *_: object) -> None:
        self._bar.pos = self.x + u(8), self.y + u(3)
        self._bar.size = (self.width - u(16)) * self._depth / 100, u(6 if self._roomy else 3) * bool(self._depth)
        words = [self._lane.key and key_text(self._lane.key)]
        if self._lane.hold and self._roomy:
            words.append(tr("depth {depth}%", depth=self._depth))
        self._detail.show("• " * self._down + ", ".join(filter(None, words)))


def _grid_size(lanes: int) -> tuple[int, int]:
    columns, rows = (WIDE_COLUMNS, WIDE_ROWS) if theme.is_wide() else (COLUMNS, ROWS)
    rows = min(MOST_ROWS, max(rows, math.ceil(math.sqrt(lanes / 2))))
    return max(columns, math.ceil(lanes / rows)), rows


def _empty_place() -> Widget:
    paint(place := Widget(), theme.faded(theme.SURFACE, 0.45))
    return place


def pad_rows(ui: Ui, add_lane: Callable[[], None], lanes: tuple[Lane, ...]) -> list[Widget]:
    columns, rows = _grid_size(len(lanes))
    roomy = columns * rows <= ROOMY
    cells: list[Widget] = [LanePad(ui, place, lane, roomy) for place, lane in enumerate(lanes)]
    if len(lanes) < min(columns * rows, MOST_LANES):
        cells.append(Pad(tr("Add lane") * roomy, add_lane, icon="plus", name="Add lane", colour=theme.SURFACE))
    cells += [_empty_place() for _ in range(columns * rows - len(cells))]
    return [*grid(cells, columns, height=None, gap=4)]
