"""A plot with handles that set an effect's parameters: by dragging, the wheel, a pinch or the arrow keys."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from kivy.graphics import Color, InstructionGroup

from dp.effects.editors.graphs import WHEEL_STEP, Axis
from dp.ui_kivy import theme
from dp.ui_kivy.editor.edited import Edited
from dp.ui_kivy.graphs.plot import Plot, label_at
from dp.ui_kivy.theme import TARGET, Colour, u
from dp.ui_kivy.widgets.button import Control
from dp.ui_kivy.widgets.shapes import rounded

REACH, RADIUS, SLIP = 30, 10, 3
KEY_STEPS = {"left": (-0.01, 0.0), "right": (0.01, 0.0), "down": (0.0, -1 / 72), "up": (0.0, 1 / 72)}


class Handle(Control):
    def __init__(
        self,
        name: str,
        colour: Colour,
        place: Callable[[], tuple[float, float]],
        moved: Callable[[float, float], dict[str, float]],
        width: str = "",
        mark: str = "",
    ) -> None:
        """`place` returns the handle's x and y. `moved` returns the parameter values for a new x and y.

        `width` names the parameter that the wheel or a pinch scales.
        """
        super().__init__(name, size_hint=(None, None), size=(u(TARGET), u(TARGET)))
        self.place, self.moved, self.width_parameter = place, moved, width
        self._colour, self._mark_text = colour, mark
        self._shapes = InstructionGroup()
        self.canvas.add(self._shapes)

    def on_key(self, key: str) -> None:
        if key in KEY_STEPS:
            self.parent.choose(self)
            self.parent.shift(self, self.parent.shares(*self.place()), *KEY_STEPS[key])

    def draw(self, x: float, y: float, chosen: bool) -> None:
        def disc(radius: float) -> Any:
            return rounded(radius, pos=(x - u(radius), y - u(radius)), size=(u(2 * radius), u(2 * radius)))

        self.center = (x, y)
        halo = (
            [Color(*theme.faded(self._colour, 0.25)), disc(RADIUS + 8), Color(*theme.WHITE), disc(RADIUS + 2)]
            if chosen
            else []
        )
        mark = [Color(*theme.DEEP), label_at(self._mark_text, x, y, size=11, bold=True)] if self._mark_text else []
        self._shapes.clear()
        for shape in (*halo, Color(*self._colour), disc(RADIUS), *mark):
            self._shapes.add(shape)


class HandledPlot(Plot):
    """A plot with handles to drag. Dragging is relative, so a tap selects a handle without moving it."""

    def __init__(self, edited: Edited, x_axis: Axis, y_axis: Axis, *legend: tuple[str, Colour], **options: Any) -> None:
        self.handles: Sequence[Handle] = ()
        self.chosen: Handle | None = None
        self.on_chosen: Callable[[int], None] = lambda place: None
        self.on_double_tap: Callable[[float, float], None] = lambda x, y: None  # Not called on a handle.
        self._edited = edited
        self._fingers: list[Any] = []
        self._drag: tuple[float, float] | None = None  # The dragged handle's start, as fractions of the axes.
        self._pinch: tuple[float, float] | None = None  # Finger distance and width parameter as the pinch began.
        super().__init__(x_axis, y_axis, *legend, **options)

    def set_handles(self, handles: Sequence[Handle], chosen: int = 0) -> None:
        self.clear_widgets()
        self.handles, self.chosen = handles, handles[chosen] if handles else None
        for handle in handles:
            self.add_widget(handle)
        self.place_handles()

    def place_handles(self) -> None:
        for handle in self.handles:
            handle.draw(*self.pixels(*self.shares(*handle.place())), handle is self.chosen)

    def lay_out(self, *_: object) -> None:
        super().lay_out()
        self.place_handles()

    def choose(self, handle: Handle) -> None:
        if handle is not self.chosen:
            self.chosen = handle
            self.place_handles()
            self.on_chosen(self.handles.index(handle))

    def shift(self, handle: Handle, start: tuple[float, float], across: float, up: float) -> None:
        self._edited.set(handle.moved(self.x_axis.value(start[0] + across), self.y_axis.value(start[1] + up)))

    def on_touch_down(self, touch: Any) -> bool:
        if not self.collide_point(*touch.opos):
            return False
        near = [handle for handle in self.handles if math.dist(handle.center, touch.opos) < u(REACH)]
        nearest = None if self._fingers else min(near, key=lambda h: math.dist(h.center, touch.opos), default=None)
        if nearest:
            self.choose(nearest)
        width = self.chosen.width_parameter if self.chosen else ""
        if touch.is_mouse_scrolling:
            if width and touch.button in ("scrollup", "scrolldown"):  # Kivy's "scrolldown" is the wheel going up.
                factor = WHEEL_STEP if touch.button == "scrolldown" else 1 / WHEEL_STEP
                self._edited.set({width: self._edited.values[width] * factor})
        elif nearest and (touch.is_double_tap or getattr(touch, "button", "") == "right"):
            self._edited.reset(*nearest.moved(*nearest.place()), *filter(None, [width]))
        elif touch.is_double_tap and not self._fingers:
            left, bottom, across, up = self.area
            self.on_double_tap(self.x_axis.value((touch.x - left) / across), self.y_axis.value((touch.y - bottom) / up))
        elif len(self._fingers) < 2:
            touch.grab(self)
            self._fingers.append(touch)
            self._drag = self.shares(*nearest.place()) if nearest else None
            self._pinch = (self._spread(), self._edited.values[width]) if width and len(self._fingers) == 2 else None
        return True

    def on_touch_move(self, touch: Any) -> None:
        if touch.grab_current is not self or not self.chosen:
            return
        if self._pinch and self.chosen.width_parameter:  # Spreading the fingers widens a band, which lowers its Q.
            self._edited.set({self.chosen.width_parameter: self._pinch[1] * self._pinch[0] / self._spread()})
        elif self._drag and (touch.ud.get("dragging") or math.dist(touch.pos, touch.opos) > u(SLIP)):
            touch.ud["dragging"] = True
            self.shift(
                self.chosen, self._drag, (touch.x - touch.ox) / self.area[2], (touch.y - touch.oy) / self.area[3]
            )

    def on_touch_up(self, touch: Any) -> None:
        if touch.grab_current is self:
            self.on_touch_move(touch)
            touch.ungrab(self)
            self._fingers.remove(touch)
            self._drag = self._pinch = None

    def _spread(self) -> float:
        return max(u(REACH), math.dist(*(finger.pos for finger in self._fingers)))
