"""A fader. It moves by how far the finger moves, so a stray tap changes nothing."""

import math
import time
from collections.abc import Callable
from typing import Any

from kivy.clock import Clock
from kivy.graphics import Color, RoundedRectangle

from dp.state import bindings
from dp.state.events.levels import VOLUME_FIELDS
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.theme import TARGET, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, paint, sized
from dp.ui_kivy.widgets.button import SLIP, Control

SETTLE_S, KEY_STEP = 0.4, 0.02


class Fader(Control):
    def __init__(
        self, ui: Ui, label: str, action: str, params: dict[str, Any], text: Callable[[AppState], str]
    ) -> None:
        super().__init__(label, **sized(height=TARGET))
        self.padding = (u(12), 0)
        self._ui, self._action, self._params = ui, action, params
        self.position = self._stored = self._moved_at = 0.0
        self._sliding = False
        paint(self, theme.DEEP)
        with self.canvas.before:
            Color(*theme.faded(theme.ACCENT, 0.45))
            self._filled = RoundedRectangle(radius=[u(10)])
            Color(*theme.ACCENT)
            self._grip = RoundedRectangle(radius=[u(2)])
        value = Text("", 14, theme.WHITE, halign="right", bold=True, size_hint_x=0.7)
        self.fill([Text(label, 14), value])
        self._catch_up = Clock.create_trigger(lambda _: self._follow(self._stored), SETTLE_S, release_ref=False)
        self.bind(pos=self._draw, size=self._draw)
        ui.bind(self, text, value.show)
        ui.bind(self, lambda state: bindings.position(state, action, params), self._follow)
        ui.lock_in_panic(self, action)

    def on_key(self, key: str) -> None:
        if key in ("left", "right"):
            self._move_to(self.position + (KEY_STEP if key == "right" else -KEY_STEP))

    def on_touch_down(self, touch: Any) -> bool:
        if self.takes(touch):
            touch.grab(self)
            self._sliding, self._anchor = False, self.position
        return self.takes(touch)

    def on_touch_move(self, touch: Any) -> None:
        if touch.grab_current is self:
            across = touch.x - touch.ox
            self._sliding |= abs(across) > max(u(SLIP) / 2, abs(touch.y - touch.oy))
            if self._sliding:
                self._move_to(self._anchor + across / self.width)

    def on_touch_up(self, touch: Any) -> None:
        if touch.grab_current is self:
            touch.ungrab(self)

    def _move_to(self, position: float) -> None:
        if self.locked:
            return
        self.position, self._moved_at = min(1.0, max(0.0, round(position, 3))), time.monotonic()
        self._draw()
        self._catch_up()
        value = bindings.at_position(self._ui.state, self._action, self._params, self.position).params()["value"]
        self._ui.move(self._action, value, **self._params)

    def _follow(self, stored: float) -> None:
        """While the finger moves it, the state lags behind, and must not pull it back."""
        self._stored = stored
        if time.monotonic() - self._moved_at < SETTLE_S * 0.9:
            self._catch_up()
        else:
            self.position = stored
            self._draw()

    def _draw(self, *_: object) -> None:
        width = max(u(20), self.width * self.position)
        self._filled.pos, self._filled.size = self.pos, (width, self.height)
        self._grip.pos, self._grip.size = (self.x + u(8), self.y + u(3)), (width - u(16), u(3))


def volume_fader(ui: Ui, label: str, target: str) -> Fader:
    def text(state: AppState) -> str:
        value = getattr(state.setup, VOLUME_FIELDS[target])
        return f"{20 * math.log10(value):+.1f} dB" if value else "silent"

    return Fader(ui, label, "set_volume", {"target": target}, text)
