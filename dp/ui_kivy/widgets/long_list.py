"""A scrolling list of any length. Only the rows in view have widgets, so a thousand cost no more than twenty."""

import math
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from kivy.clock import Clock
from kivy.uix.relativelayout import RelativeLayout
from kivy.uix.widget import Widget

from dp.ui_kivy.theme import u
from dp.ui_kivy.widgets.basics import Box, scroll

T = TypeVar("T")


class LongList(Box, Generic[T]):
    def __init__(self, build: Callable[[T], Widget], row_height: float, gap: float = 0) -> None:
        self._build, self._pitch, self._gap = build, u(row_height + gap), u(gap)
        self._items: Sequence[T] = ()
        self._rows: dict[int, Widget] = {}
        self._sheet = RelativeLayout(size_hint_y=None, height=0)
        self._view = scroll(self._sheet)
        self._view.bar_width, self._view.scroll_type = u(8), ["bars", "content"]
        super().__init__(self._view)
        self._update = Clock.create_trigger(self._build_rows_in_view, -1)
        self._view.bind(scroll_y=self._update, height=self._update)

    @property
    def _hidden_height(self) -> float:
        return float(max(0, self._sheet.height - self._view.height))

    @property
    def _offset(self) -> float:
        """How far the list is scrolled from the top, in pixels."""
        return float((1 - self._view.scroll_y) * self._hidden_height)

    def show(self, items: Sequence[T], inserted: int | None = None) -> None:
        """Shows `items` from the top. If `inserted` counts new rows at the top, a scrolled list keeps its place."""
        offset = self._offset + inserted * self._pitch if inserted is not None and self._offset > 1 else 0
        self._items, self._sheet.height = items, len(items) * self._pitch
        self._view.scroll_y = max(0, 1 - offset / self._hidden_height) if self._hidden_height else 1
        self._sheet.clear_widgets()
        self._rows.clear()
        self._update()

    def _build_rows_in_view(self, _: float) -> None:
        # One more row on each side gives Tab somewhere to go.
        first = max(0, math.floor(self._offset / self._pitch) - 1)
        wanted = range(first, min(len(self._items), math.ceil((self._offset + self._view.height) / self._pitch) + 1))
        for index in self._rows.keys() - set(wanted):
            self._sheet.remove_widget(self._rows.pop(index))
        for index in sorted(set(wanted) - self._rows.keys()):
            widget = self._build(self._items[index])
            widget.size_hint_y, widget.height = None, self._pitch - self._gap
            widget.y = self._sheet.height - index * self._pitch - widget.height
            self._sheet.add_widget(widget, sum(other > index for other in self._rows))  # Keeps the order of Tab.
            self._rows[index] = widget
