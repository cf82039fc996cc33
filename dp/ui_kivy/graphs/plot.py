"""Axes, and traces on them. The grid is made once for each size, and a trace only moves its vertices."""

import functools
from collections.abc import Sequence
from typing import Any

from kivy.core.text import Label as CoreLabel
from kivy.graphics import Color, InstructionGroup, Mesh, Rectangle, SmoothLine
from kivy.graphics.texture import Texture
from kivy.uix.widget import Widget

from dp.effects.editors.graphs import COLOURS, Axis
from dp.ui_kivy import theme
from dp.ui_kivy.theme import Colour, u
from dp.ui_kivy.widgets.shapes import rounded

Points = Sequence[tuple[float, float]]  # Each x and y is a fraction of its axis, from 0 to 1.
INKS = {name: theme.from_hex(code) for name, code in COLOURS.items()}
LEFT, BOTTOM, RIGHT, TOP = 30, 18, 10, 26  # Margins, for the labels and the legend.
GRID = theme.faded(theme.WHITE, 0.07)


@functools.lru_cache(256)
def lettering(text: str, pixels: float, bold: bool = False) -> Any:
    label = CoreLabel(text=text, font_size=pixels, font_name=theme.font_for(text), bold=bold)
    label.refresh()
    return label.texture


def label_at(text: str, x: float, y: float, anchor: float = 0.5, size: float = 10, bold: bool = False) -> Any:
    """Returns a Rectangle that draws `text`. `anchor` is the fraction of the text's width that lies left of `x`."""
    texture = lettering(text, u(size), bold)
    corner = (round(x - anchor * texture.width), round(y - texture.height / 2))
    return Rectangle(texture=texture, pos=corner, size=texture.size)


@functools.cache
def _fade() -> Any:
    """Returns a white texture that fades toward the bottom."""
    texture = Texture.create(size=(1, 2))
    texture.blit_buffer(bytes([255, 255, 255, 40, 255, 255, 255, 255]), colorfmt="rgba")
    return texture


class Trace:
    """A line, the area between it and a base, or both."""

    def __init__(self, plot: "Plot", colour: Colour, width: float, fill: float, fades: bool) -> None:
        self._plot, self._colour, self._fill = plot, colour, fill
        self._points: Points = ()
        self._base: float | Points = 0.0
        self._area = Mesh(mode="triangle_strip", texture=_fade() if fades else None) if fill else None
        self._line = SmoothLine(width=0.35 + u(width) / 2, overdraw_width=1.0) if width else None
        self._area_ink, self._line_ink = Color(*theme.faded(colour, fill)), Color(*colour)
        for ink, shape in ((self._area_ink, self._area), (self._line_ink, self._line)):
            if shape:
                plot.layers.add(ink)
                plot.layers.add(shape)

    def show(self, points: Points, base: float | Points = 0.0) -> None:
        """Draws `points`. The area is filled as far as `base`: a height, or a second curve with the same x values."""
        if (points, base) != (self._points, self._base):
            self._points, self._base = points, base
            self.place()

    def tint(self, colour: Colour) -> None:
        self._area_ink.rgba, self._line_ink.rgba = theme.faded(colour, self._fill), colour

    def place(self) -> None:
        left, bottom, width, height = self._plot.area
        points = self._points
        if self._line:
            self._line.points = [n for x, y in points for n in (left + x * width, bottom + y * height)]
        if self._area:
            bases = [y for _, y in self._base] if isinstance(self._base, Sequence) else [self._base] * len(points)
            vertices: list[float] = []
            for (x, y), base in zip(points, bases, strict=True):
                across = left + x * width
                vertices += (across, bottom + base * height, 0, 0.25 + base, across, bottom + y * height, 0, 0.25 + y)
            self._area.vertices, self._area.indices = vertices, list(range(2 * len(points)))


class Plot(Widget):
    def __init__(self, x_axis: Axis, y_axis: Axis, *legend: tuple[str, Colour], **options: Any) -> None:
        super().__init__(**options)
        self.x_axis, self.y_axis, self._legend = x_axis, y_axis, legend
        self.area = (0.0, 0.0, 1.0, 1.0)
        self._grid, self.layers = InstructionGroup(), InstructionGroup()
        self._traces: list[Trace] = []
        self.canvas.add(self._grid)
        self.canvas.add(self.layers)
        self.bind(pos=self.lay_out, size=self.lay_out)

    def trace(self, colour: Colour, width: float = 0, fill: float = 0, fades: bool = False) -> Trace:
        """Adds a trace, drawn over the earlier ones. `fill` is the opacity of its filled area."""
        self._traces.append(trace := Trace(self, colour, width, fill, fades))
        return trace

    def shares(self, x: float, y: float) -> tuple[float, float]:
        return self.x_axis.share(x), self.y_axis.share(y)

    def pixels(self, x_share: float, y_share: float) -> tuple[float, float]:
        left, bottom, width, height = self.area
        return left + x_share * width, bottom + y_share * height

    def lay_out(self, *_: object) -> None:
        width, height = max(1, self.width - u(LEFT + RIGHT)), max(1, self.height - u(BOTTOM + TOP))
        self.area = (round(self.x + u(LEFT)), round(self.y + u(BOTTOM)), width, height)
        self._grid.clear()
        background = [Color(*theme.DEEP), rounded(12, pos=self.pos, size=self.size)]
        for instruction in (*background, *self._grid_shapes(), *self._legend_shapes()):
            self._grid.add(instruction)
        for trace in self._traces:
            trace.place()

    def _grid_shapes(self) -> list[Any]:
        left, bottom, width, height = self.area
        lines, labels = [Color(*GRID)], [Color(*theme.faded(theme.DIM, 0.85))]
        for value, text in self.x_axis.ticks:
            x = round(left + width * self.x_axis.share(value))
            lines.append(Rectangle(pos=(x, bottom), size=(1, height)))
            labels.append(label_at(text, x, bottom - u(9)))
        for value, text in self.y_axis.ticks:
            y = round(bottom + height * self.y_axis.share(value))
            lines.append(Rectangle(pos=(left, y), size=(width, 1)))
            labels.append(label_at(text, left - u(5), y, anchor=1))
        return lines + labels

    def _legend_shapes(self) -> list[Any]:
        # Kivy's cached `top` and `right` may still be the old ones while it reports a new size.
        shapes, x, y = [], self.x + u(LEFT), self.y + self.height - u(TOP / 2)
        for text, colour in self._legend:
            words = label_at(text, x + u(12), y, anchor=0, size=11)
            if words.pos[0] + words.size[0] > self.x + self.width:
                break
            swatch = rounded(2, pos=(x, y - u(4)), size=(u(8), u(8)))
            shapes += [Color(*colour), swatch, Color(*theme.DIM), words]
            x += words.size[0] + u(24)
        return shapes
