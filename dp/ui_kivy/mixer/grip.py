"""The grip that reorders strips and selects a track. A new track is added after the selected one."""

from collections.abc import Callable
from typing import Any

from kivy.event import EventDispatcher
from kivy.properties import NumericProperty
from kivy.uix.widget import Widget

from dp.state.mixer import MICROPHONE
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import sized
from dp.ui_kivy.widgets.button import Control


class _Selection(EventDispatcher):
    track = NumericProperty(0)  # 0 for none.

    def toggle(self, track: int) -> None:
        self.track = 0 if self.track == track else track


SELECTION = _Selection()


class Grip(Control):
    """The foot of a strip. It only marks the touch: the bank follows the drag, since scrolling reuses strips."""

    def __init__(self, ui: Ui, track: Callable[[], int], *children: Widget) -> None:
        super().__init__("", orientation="vertical", gap=0, **sized(height=TARGET))
        self._ui, self._track = ui, track
        self.fill(children)

    def on_touch_down(self, touch: Any) -> bool:
        if self.takes(touch):
            touch.ud.update(direction="reorder", track=self._track())
        return self.takes(touch)

    def on_key(self, key: str) -> None:
        ids, track = [each.id for each in self._ui.state.setup.mixer.tracks], self._track()
        if key in ("enter", "spacebar"):
            SELECTION.toggle(track)
        elif key in ("left", "right") and track != MICROPHONE and track in ids:
            self._ui.act("move_track", track=track, to=max(1, ids.index(track) + (1 if key == "right" else -1)))
