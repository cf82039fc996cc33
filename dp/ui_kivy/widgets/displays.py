"""Level meters and gauges."""

import time
from collections.abc import Callable
from typing import Any

from kivy.graphics import Color, InstructionGroup, Rectangle
from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.mixer import HOT_DB
from dp.state.snapshot import SILENCE_DB, Level, Telemetry, TrackReading
from dp.ui_kivy import theme
from dp.ui_kivy.theme import Colour
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, row, sized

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
        """Returns the instructions for a full-height stripe from `start` to `end`, as fractions of the width."""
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
        if max(*before, self.level_db, self.held_db) > -RANGE_DB:  # Below the scale, as in room noise, skip drawing.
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
