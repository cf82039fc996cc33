"""Buttons: tap, long press or right click, and keyboard."""

from collections.abc import Callable
from typing import Any

from kivy.clock import Clock
from kivy.graphics import Color, InstructionGroup, SmoothLine
from kivy.properties import BooleanProperty

from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.theme import Colour, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Icon, Text, column, paint
from dp.ui_kivy.widgets.shapes import rounded

LONG_PRESS_S, SLIP = 0.5, 12
WIDEST_MAIN_BUTTON = 260


def has_slipped(touch: Any) -> bool:
    return bool(max(abs(touch.x - touch.ox), abs(touch.y - touch.oy)) > u(SLIP))


def direction(touch: Any) -> str:
    """Returns a drag's direction: "across", "upright", or "" so far.

    Once set, it is fixed, so that one drag cannot both scroll and move a fader.
    """
    across, upright = abs(touch.x - touch.ox), abs(touch.y - touch.oy)
    if max(across, upright) > u(SLIP) * 0.75:
        touch.ud.setdefault("direction", "across" if across > upright else "upright")
    return str(touch.ud.get("direction", ""))


class Control(Box):
    """The base of all touchable widgets. It shows keyboard focus, and a padlock while panic blocks it."""

    locked, focused = BooleanProperty(False), BooleanProperty(False)

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(**options)
        self.name = name
        self._marks = InstructionGroup()
        self.canvas.after.add(self._marks)
        self.bind(locked=self._mark, focused=self._mark, pos=self._mark, size=self._mark)

    def on_key(self, key: str) -> None:
        raise NotImplementedError

    def takes(self, touch: Any) -> bool:
        """Whether the touch began on this control. A quick drag may have left it already."""
        return bool(self.collide_point(*touch.opos) and not touch.is_mouse_scrolling)

    def _mark(self, *_: object) -> None:
        self._marks.clear()
        x, y = self.x + self.width - u(14), self.y + self.height - u(15)  # `right` and `top` may not be updated yet.
        padlock = (
            [
                Color(*theme.faded(theme.BACKGROUND, 0.6)),
                rounded(10, pos=self.pos, size=self.size),
                Color(*theme.YELLOW),
                rounded(2, pos=(x, y), size=(u(10), u(7))),
                SmoothLine(circle=(x + u(5), y + u(8), u(3), -100, 100), width=u(0.9)),
            ]
            if self.locked
            else []
        )
        ring = (
            [Color(*theme.WHITE), SmoothLine(rounded_rectangle=(*self.pos, *self.size, u(10)), width=u(1.1))]
            if self.focused
            else []
        )
        for instruction in padlock + ring:
            self._marks.add(instruction)


class Pad(Control):
    """A button. It is not named Button, because Kivy applies its own style to any class of that name."""

    def __init__(
        self,
        text: str,
        press: Callable[[], object],
        *,
        icon: str = "",
        detail: str | None = None,
        colour: Colour = theme.RAISED,
        hold: Callable[[], object] | None = None,
        text_size: float = 14,
        halign: str = "center",
        name: str = "",
        instant: bool = False,
        **options: Any,
    ) -> None:
        """An `instant` button acts on touch down. Others act on release, so that scrolling presses nothing.

        An `icon` goes before the text. With no text the icon stands alone, or over the `detail`.
        """
        super().__init__(name or text, orientation="vertical", gap=0, **options)
        self.padding: tuple[float, ...] = (u(12 if halign == "left" else 2), u(3))
        self._press, self._hold, self._instant, self._colour = press, hold, instant, colour
        self._ink, self._timer, self._armed = paint(self, colour), None, False
        self.label = Text(text, text_size, theme.WHITE, bold=True, halign=halign, size_hint_y=1.2)
        self.detail = Text(detail or "", 11, theme.TEXT, halign=halign)
        details = [] if detail is None else [self.detail]
        if not icon:
            self.fill([self.label, *details])
        elif not text:
            self.icon = Icon(icon, text_size + 5, theme.WHITE, size_hint=(1, 1.4))
            self.fill([self.icon, *details])
        else:
            self.icon = Icon(icon, text_size + 4, theme.WHITE)
            self.orientation, self.spacing = "horizontal", u(8)
            self.label.halign = self.detail.halign = "left"
            self.fill([self.icon, column(self.label, *details, gap=0)])
            if halign == "center":
                for widget, change in ((self, "width"), (self.label, "text"), (self.detail, "text")):
                    widget.fbind(change, self._centre)
                self._centre()

    def _centre(self, *_: object) -> None:
        """Pads the left side so that the icon and the words stand together in the middle."""
        words = max(self.label.natural_width(), self.detail.natural_width())
        self.padding = (max(u(6), (self.width - self.icon.width - self.spacing - words) / 2), u(3), 0, u(3))

    def tint(self, colour: Colour) -> None:
        self._ink.rgba = self._colour = colour

    def on_key(self, key: str) -> None:
        if key in ("enter", "spacebar"):
            self._press()
        elif key == "menu" and self._hold:
            self._hold()

    def on_touch_down(self, touch: Any) -> bool:
        if not self.takes(touch):
            return False
        if getattr(touch, "button", "") == "right":
            self.on_key("menu")
        elif self._instant:
            self._press()
        else:
            touch.grab(self)
            self._armed, self._ink.rgba = True, theme.faded(theme.ACCENT, 0.6)
            self._timer = Clock.schedule_once(self._held, LONG_PRESS_S) if self._hold else None
        return True

    def on_touch_move(self, touch: Any) -> None:
        if touch.grab_current is self and has_slipped(touch):
            self._disarm()

    def on_touch_up(self, touch: Any) -> None:
        if touch.grab_current is self:
            touch.ungrab(self)
            if self._disarm() and not has_slipped(touch):
                self._press()

    def _held(self, _: float) -> None:
        self._disarm()
        self.on_key("menu")

    def _disarm(self) -> bool:
        if self._timer:
            self._timer.cancel()
        was_armed, self._armed, self._ink.rgba = self._armed, False, self._colour
        return was_armed


def main_button(text: str, press: Callable[[], object], icon: str = "plus") -> Pad:
    """A page's chief action. In a row of its own, it does not stretch across the window."""
    return Pad(text, press, icon=icon, colour=theme.ACCENT, size_hint_max_x=u(WIDEST_MAIN_BUTTON))


def action_button(ui: Ui, text: str, action: str, params: dict[str, Any] | None = None, **options: Any) -> Pad:
    button = Pad(text, lambda: ui.act(action, **(params or {})), **options)
    ui.lock_in_panic(button, action)
    return button


def lit(
    ui: Ui,
    button: Pad,
    is_on: Callable[[AppState], bool],
    words: tuple[str, str] | None = None,
    colour: Colour = theme.ACCENT,
    otherwise: Colour = theme.RAISED,
) -> Pad:
    """Colours a button while `is_on`. `words` are its off and on texts, so that colour is not the only sign."""

    def show(on: bool) -> None:
        button.tint(colour if on else otherwise)
        if words:
            (button.detail if button.detail.parent else button.label).show(words[on])

    ui.bind(button, is_on, show)
    return button
