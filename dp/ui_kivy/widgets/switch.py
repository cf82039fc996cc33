"""A labelled on-off switch. A tap anywhere on its row flips it."""

from collections.abc import Callable
from typing import Any

from kivy.graphics import Color
from kivy.uix.widget import Widget

from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.theme import TARGET, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, sized
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.shapes import rounded

WIDTH, HEIGHT = 40, 22


class SlideSwitch(Pad):
    """An on-off switch. It is not named Switch, because Kivy applies its own style to any class of that name."""

    def __init__(
        self,
        ui: Ui,
        label: str,
        is_on: Callable[[AppState], bool],
        action: str,
        params: Callable[[bool], dict[str, Any]],
        *,
        name: str,
        detail: Callable[[AppState], str] | None = None,
        press: Callable[[], object] | None = None,
        **options: Any,
    ) -> None:
        """`params(on)` gives the action's parameters for on or off. `press`, if given, runs instead of the action."""
        options = {"colour": theme.CLEAR, **sized(height=TARGET), **options}
        super().__init__("", press or (lambda: ui.act(action, **params(not self._on))), name=name, **options)
        self.orientation, self.spacing, self.padding = "horizontal", u(6), (u(6), 0)
        self._on, self._track = False, Widget(**sized(width=WIDTH))
        self._track.bind(pos=self._draw, size=self._draw)
        words = Text("", 13, theme.DIM, halign="right", **sized(width=1))
        self.fill([*([Text(label, 14)] if label else []), *([words] if detail else []), self._track])
        if detail:
            ui.bind(self, detail, lambda text: self._show_detail(words, text))
        ui.bind(self, is_on, self._show)
        ui.lock_in_panic(self, action)

    @staticmethod
    def _show_detail(words: Text, text: str) -> None:
        words.show(text)
        words.width = u(90 if text else 1)

    def _show(self, on: bool) -> None:
        self._on = on
        self._draw()

    def _draw(self, *_: object) -> None:
        x, y, inset = self._track.x, self._track.center_y - u(HEIGHT / 2), u(3)
        thumb = u(HEIGHT) - 2 * inset
        self._track.canvas.clear()
        with self._track.canvas:
            Color(*(theme.ACCENT if self._on else theme.faded(theme.DIM, 0.3)))
            rounded(HEIGHT / 2, pos=(x, y), size=(u(WIDTH), u(HEIGHT)))
            Color(*(theme.WHITE if self._on else theme.DIM))
            left = x + inset + u(WIDTH - HEIGHT) * self._on
            rounded(HEIGHT / 2 - 3, pos=(left, y + inset), size=(thumb, thumb))
