"""A knob with its label above and its value below. Dragging up turns it up."""

import math
from collections.abc import Callable
from typing import Any

from kivy.graphics import Color, InstructionGroup, SmoothLine
from kivy.uix.widget import Widget

from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.theme import Colour, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, sized
from dp.ui_kivy.widgets.fader import Draggable, Scale

SWEEP, TRAVEL = math.radians(270), 200


class Knob(Draggable):
    slides = "upright"

    def __init__(
        self,
        ui: Ui,
        name: str,
        label: str,
        action: str,
        params: dict[str, Any],
        text: Callable[[AppState], str],
        scale: Scale,
        colour: Colour,
    ) -> None:
        super().__init__(ui, name, action, params, scale, orientation="vertical", gap=0)
        parameter = scale.parameter
        self._colour, self._origin = (
            colour,
            parameter.to_position(0) if parameter.minimum < 0 < parameter.maximum else 0,
        )
        self._dial, self._shapes = Widget(), InstructionGroup()
        self._dial.canvas.add(self._shapes)
        self._dial.bind(pos=self.draw, size=self.draw)
        value = Text("", 14, theme.WHITE, bold=True, halign="center", **sized(height=18))
        self.fill([Text(label, 12, theme.DIM, halign="center", **sized(height=18)), self._dial, value])
        ui.bind(self, text, value.show)
        self.start()

    def travel(self) -> float:
        return u(TRAVEL)

    def draw(self, *_: object) -> None:
        radius = min(self._dial.size) / 2 - u(3)
        x, y = self._dial.x + self._dial.width / 2, self._dial.y + self._dial.height / 2 - radius * 0.12

        def point(position: float, share: float = 1) -> tuple[float, float]:
            angle = (position - 0.5) * SWEEP
            return x + share * radius * math.sin(angle), y + share * radius * math.cos(angle)

        def arc(start: float, end: float) -> Any:
            steps = max(1, round(36 * abs(end - start)))
            points = [n for step in range(steps + 1) for n in point(start + (end - start) * step / steps)]
            return SmoothLine(points=points, width=u(2))

        pointer = SmoothLine(points=[*point(self.position, 0.3), *point(self.position, 0.78)], width=u(1.1))
        lit = [Color(*self._colour), arc(self._origin, self.position)] * (abs(self.position - self._origin) > 0.002)
        self._shapes.clear()
        for shape in (Color(*theme.RAISED), arc(0, 1), *lit, Color(*theme.WHITE), pointer):
            self._shapes.add(shape)
