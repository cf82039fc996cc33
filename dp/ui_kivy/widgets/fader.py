"""Faders. They move by how far the finger moves, so a stray tap changes nothing."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

from kivy.clock import Clock
from kivy.graphics import Color

from dp.state import bindings
from dp.state.effect import Parameter
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.theme import TARGET, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, paint, sized
from dp.ui_kivy.widgets.button import Control, direction
from dp.ui_kivy.widgets.shapes import rounded

SETTLE_S, DETENT = 0.4, 4
KEY_STEPS = {"left": -0.02, "down": -0.02, "right": 0.02, "up": 0.02}


class Scale(NamedTuple):
    """A fader's range, how to read its value from the state, and the action argument (`key`) that sets it."""

    parameter: Parameter
    read: Callable[[AppState], float]
    key: str = "value"


class Draggable(Control):
    """The base of every fader and knob. A drag catches on the `scale`'s default.

    Without a `scale`, the range is the one that a MIDI fader bound to the action would have.
    """

    slides = "across"
    tapped: Callable[[], object] | None = None  # Typeable sets these two.
    reset: Callable[[], object] | None = None

    def __init__(
        self, ui: Ui, name: str, action: str, params: dict[str, Any], scale: Scale | None, **options: Any
    ) -> None:
        super().__init__(name, **options)
        self._ui, self._action, self._params, self._scale = ui, action, params, scale
        self.position = self._stored = self._moved_at = 0.0
        self._anchor: float | None = None
        self._catch_up = Clock.create_trigger(lambda _: self._follow(self._stored), SETTLE_S, release_ref=False)

    def start(self) -> None:
        """Starts following the state. Call it once the canvas is built."""
        self.bind(pos=self.draw, size=self.draw)
        self._ui.bind(self, self._position_in, self._follow)
        self._ui.lock_in_panic(self, self._action)

    def draw(self, *_: object) -> None:
        raise NotImplementedError

    def travel(self) -> float:
        """Returns how many pixels of dragging cover the whole range."""
        return float(self.width)

    def send(self, key: str, value: float) -> None:
        self._ui.move(self._action, key, value, **self._params)

    def let_go(self) -> None:
        """Cancels any drag. Call it before reusing the control for another track."""
        self._anchor, self._moved_at = None, 0.0
        self._follow(self._stored)

    def on_key(self, key: str) -> None:
        if key in KEY_STEPS:
            self._move_to(round(self.position + KEY_STEPS[key], 3))
        elif (do := {"enter": self.tapped, "menu": self.reset}.get(key)) and not self.locked:
            do()

    def on_touch_down(self, touch: Any) -> bool:
        if self.takes(touch) and getattr(touch, "button", "") == "right":
            self.on_key("menu")
        elif self.takes(touch):
            touch.grab(self)
            self._anchor = self.position
        return self.takes(touch)

    def on_touch_move(self, touch: Any) -> None:
        if touch.grab_current is self and self._anchor is not None and direction(touch) == self.slides:
            moved = touch.x - touch.ox if self.slides == "across" else touch.y - touch.oy
            position = round(self._anchor + moved / self.travel(), 3)
            if self._scale:
                home = self._scale.parameter.to_position(self._scale.parameter.default)
                position = home if abs(position - home) * self.travel() < u(DETENT) else position
            self._move_to(position)

    def on_touch_up(self, touch: Any) -> None:
        if touch.grab_current is self:
            self.on_touch_move(touch)  # A ScrollView passes a quick drag on only after it has ended.
            touch.ungrab(self)
            if not direction(touch):
                self.on_key("enter")

    def _position_in(self, state: AppState) -> float:
        if self._scale:
            return self._scale.parameter.to_position(self._scale.read(state))
        return bindings.position(state, self._action, self._params)

    def _move_to(self, position: float) -> None:
        if self.locked:
            return
        self.position, self._moved_at = min(1.0, max(0.0, position)), time.monotonic()
        self.draw()
        self._catch_up()
        if self._scale:
            key, value = self._scale.key, round(self._scale.parameter.from_position(self.position), 2)
        else:
            action = bindings.at_position(self._ui.state, self._action, self._params, self.position)
            key, value = "value", action.params()["value"]
        self.send(key, value)

    def _follow(self, stored: float) -> None:
        """Shows the state's position, except just after a move: the state lags, and would pull the control back."""
        self._stored = stored
        if time.monotonic() - self._moved_at < SETTLE_S * 0.9:
            self._catch_up()
        else:
            self.position = stored
            self.draw()


class Fader(Draggable):
    def __init__(
        self,
        ui: Ui,
        label: str,
        action: str,
        params: dict[str, Any],
        text: Callable[[AppState], str],
        scale: Scale | None = None,
    ) -> None:
        super().__init__(ui, label, action, params, scale, **sized(height=TARGET))
        self.padding = (u(12), 0)
        paint(self, theme.DEEP)
        with self.canvas.before:
            Color(*theme.faded(theme.ACCENT, 0.45))
            self._filled = rounded(10)
            Color(*theme.ACCENT)
            self._grip = rounded(2)
        value = Text("", 14, theme.WHITE, halign="right", bold=True, size_hint_x=0.7)
        self.fill([Text(label, 14), value])
        ui.bind(self, text, value.show)
        self.start()

    def draw(self, *_: object) -> None:
        width = max(u(20), self.width * self.position)
        self._filled.pos, self._filled.size = self.pos, (width, self.height)
        self._grip.pos, self._grip.size = (self.x + u(8), self.y + u(3)), (width - u(16), u(3))
