"""Meters and graphs."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from kivy.graphics import Color, InstructionGroup, Line, Mesh, Rectangle, SmoothLine
from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.mixer import HOT_DB
from dp.state.snapshot import SILENCE_DB, SPECTRUM_HZ, Level, Telemetry, TrackReading
from dp.ui_kivy import theme
from dp.ui_kivy.theme import Colour, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, column, paint, row, sized

RANGE_DB, HOLD_S, CLIP_S, FALL_DB_PER_S = 60, 1.0, 3.0, 40
ZONES = ((-60, -12, theme.GREEN), (-12, HOT_DB, theme.YELLOW), (HOT_DB, 0, theme.RED))


class Drawing(Widget):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._group = InstructionGroup()
        self.canvas.add(self._group)
        self.bind(pos=self.redraw, size=self.redraw)

    def shapes(self) -> list[Any]:
        raise NotImplementedError

    def redraw(self, *_: object) -> None:
        self._group.clear()
        for shape in self.shapes():
            self._group.add(shape)

    def band(self, start: float, end: float, colour: Colour) -> list[Any]:
        """A full-height stripe between two shares of the width."""
        size = (max(0.0, end - start) * self.width, self.height)
        return [Color(*colour), Rectangle(pos=(self.x + start * self.width, self.y), size=size)]


def _share(db: float) -> float:
    return min(1.0, max(0.0, 1 + db / RANGE_DB))


class LevelBar(Drawing):
    level_db = held_db = SILENCE_DB
    _at = _held_at = 0.0

    def take(self, peak_db: float) -> None:
        now, before = time.monotonic(), (self.level_db, self.held_db)
        self.level_db = (
            max(peak_db, self.level_db - FALL_DB_PER_S * (now - self._at)) if peak_db > SILENCE_DB else peak_db
        )
        if peak_db >= self.held_db or now - self._held_at > HOLD_S or peak_db <= SILENCE_DB:
            self.held_db, self._held_at = peak_db, now
        self._at = now
        if max(*before, self.level_db, self.held_db) > -RANGE_DB:  # A room's noise, below the scale, draws nothing.
            self.redraw()

    def shapes(self) -> list[Any]:
        shapes = []
        for low, high, colour in ZONES:
            shapes += self.band(_share(low), _share(high), theme.faded(colour, 0.16))
            shapes += self.band(_share(low), _share(min(high, self.level_db)), colour)
        for db in range(-54, 0, 6):
            shapes += self.band(_share(db) - 0.002, _share(db) + 0.002, theme.SURFACE)
        held = _share(self.held_db)
        return shapes + (self.band(held - 0.008, held, theme.WHITE) if held > 0.01 else [])


def _slim(height: float) -> dict[str, Any]:
    return {**sized(height=height), "pos_hint": {"center_y": 0.5}}


def meter(ui: Ui, label: str, select: Callable[[Telemetry], Level | TrackReading]) -> Box:
    bar, reading = LevelBar(**_slim(10)), Text("", 12, halign="right", bold=True, **sized(width=48))
    clipped_at = -CLIP_S

    def show(level: Level | TrackReading) -> None:
        nonlocal clipped_at
        bar.take(level.peak_db)
        clipped_at = time.monotonic() if level.peak_db >= -0.05 else clipped_at
        clipping = time.monotonic() - clipped_at < CLIP_S
        reading.color = theme.RED if clipping else theme.TEXT
        reading.show(tr("CLIP") if clipping else f"{bar.held_db:.0f} dB" if bar.held_db > SILENCE_DB else tr("silent"))

    ui.measure(bar, select, show)
    return row(Text(label, 12, theme.DIM, bold=True, **sized(width=30)), bar, reading, height=20, gap=4)


class _Gauge(Drawing):
    share, colour = 0.0, theme.ACCENT

    def shapes(self) -> list[Any]:
        return self.band(0, 1, theme.DEEP) + self.band(0, min(1.0, max(0.0, self.share)), self.colour)


def gauge(ui: Ui, label: str, select: Callable[[Telemetry], float], scale: tuple[float, float], form: str) -> Box:
    bar, reading = _Gauge(**_slim(8)), Text("", 12, halign="right", bold=True, **sized(width=66))

    def show(value: float) -> None:
        bar.share = (value - scale[0]) / (scale[1] - scale[0])
        bar.redraw()
        reading.show(form.format(value))

    ui.measure(bar, lambda telemetry: round(select(telemetry), 2), show)
    return row(Text(label, 12, theme.DIM, **sized(width=66)), bar, reading, height=16, gap=4)


class Graph(Drawing):
    """Curves over the bands of SPECTRUM_HZ."""

    def __init__(self, low_db: float, high_db: float, step_db: int) -> None:
        super().__init__()
        self._low, self._high, self._step = low_db, high_db, step_db
        self.curves: dict[Colour, Sequence[float]] = {}

    def plot(self, colour: Colour, values: Sequence[float]) -> None:
        self.curves[colour] = values
        self.redraw()

    def _y(self, db: float) -> float:
        return float(self.y + self.height * min(1, max(0, (db - self._low) / (self._high - self._low))))

    def shapes(self) -> list[Any]:
        shapes = [Color(*theme.faded(theme.RAISED, 0.6))]
        for db in range(int(self._low), int(self._high) + 1, self._step):
            shapes.append(Line(points=[self.x, self._y(db), self.right, self._y(db)]))
        for colour, values in self.curves.items():
            points = [(self.x + self.width * n / (len(SPECTRUM_HZ) - 1), self._y(db)) for n, db in enumerate(values)]
            base = self._y(0) if self._low < 0 < self._high else self.y
            area = [number for x, y in points for number in (x, base, 0, 0, x, y, 0, 0)]
            if points:
                shapes += [
                    Color(*theme.faded(colour, 0.3)),
                    Mesh(vertices=area, indices=list(range(2 * len(points))), mode="triangle_strip"),
                ]
                shapes += [
                    Color(*colour),
                    SmoothLine(points=[n for point in points for n in point], width=u(0.8), overdraw_width=1.0),
                ]
        return shapes


def framed(graph: Graph, *legend: tuple[str, Colour]) -> Box:
    marks = (40, 160, 640, 2500, 10000)
    shares = [math.log(b / a) for a, b in zip(marks, (*marks[1:], SPECTRUM_HZ[-1]), strict=True)]
    names = [f"{hz / 1000:g}k" if hz > 1000 else str(hz) for hz in marks]
    axis = row(
        *(Text(name, 10, theme.DIM, size_hint_x=share) for name, share in zip(names, shares, strict=True)),
        height=12,
        gap=0,
    )
    key = row(
        Widget(),
        *(
            Text(name, 11, colour, bold=True, halign="right", **sized(width=7 * len(name) + 8))
            for name, colour in legend
        ),
        height=14,
    )
    box = column(key, graph, axis, gap=2, pad=8)
    paint(box, theme.DEEP, 12)
    return box


def spectrum(ui: Ui) -> Box:
    graph = Graph(-90, -10, 20)

    def eased(colour: Colour, bands: Sequence[int]) -> None:
        old = graph.curves.get(colour) or bands
        graph.plot(
            colour,
            [max(new, was - 5) for new, was in zip(bands, old, strict=False)]
            if max(bands, default=0) > SILENCE_DB
            else bands,
        )

    ui.measure(graph, lambda telemetry: telemetry.spectrum_before, lambda bands: eased(theme.DIM, bands))
    ui.measure(graph, lambda telemetry: telemetry.spectrum_after, lambda bands: eased(theme.ACCENT, bands))
    return framed(graph, (tr("Before"), theme.DIM), (tr("After"), theme.ACCENT))
