"""Loudness against its target, and true peak."""

import time
from collections.abc import Callable
from typing import Any

from kivy.graphics import Color, Rectangle
from kivy.uix.widget import Widget

from dp.effects.editors.graphs import AXES, ON_TARGET_LU
from dp.language import tr
from dp.state.analysis import Loudness
from dp.state.model import AppState
from dp.state.snapshot import Telemetry
from dp.ui_kivy import theme
from dp.ui_kivy.graphs.plot import INKS, label_at
from dp.ui_kivy.theme import Colour, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, card, column, row, sized

FIGURE_PERIOD_S = 0.3  # A number that changes faster cannot be read, and each change draws new text.
QUIETEST_DB = -70
HOT_TRUE_PEAK_DB = -0.5


def figure(ui: Ui, label: str, select: Callable[[Telemetry], tuple[str, Colour]]) -> Box:
    """A large live number under its label. `select` gives an empty text when there is nothing to measure."""
    value, shown_at = Text("", 18, bold=True, size_hint_y=1.5), 0.0

    def show(telemetry: Telemetry) -> None:
        nonlocal shown_at
        text, colour = select(telemetry)
        if not text or time.monotonic() - shown_at > FIGURE_PERIOD_S:
            shown_at, value.color = time.monotonic(), colour if text else theme.DIM
            value.show(text or "\N{EN DASH}")

    ui.measure(value, lambda telemetry: telemetry, show)
    return column(Text(label, 11, theme.DIM), value, gap=0)


def loudness_words(loudness: Loudness, target_lufs: float) -> tuple[str, Colour]:
    error = loudness.average_lufs - target_lufs
    colour = INKS["target"] if abs(error) <= ON_TARGET_LU else INKS["over"] if error > 0 else theme.TEXT
    return f"{loudness.average_lufs:.1f} LUFS" if loudness.average_lufs > QUIETEST_DB else "", colour


def true_peak_words(loudness: Loudness) -> tuple[str, Colour]:
    peak = loudness.true_peak_db
    return f"{peak:.1f} dBTP" if peak > QUIETEST_DB else "", INKS["over"] if peak > HOT_TRUE_PEAK_DB else theme.TEXT


class _Bar(Widget):
    """Momentary loudness, with the target marked."""

    def __init__(self) -> None:
        super().__init__(**sized(height=26))
        self.target_lufs, self._lufs = 0.0, AXES["loudness"].low
        self._level: Any = Rectangle()
        self.bind(pos=self.draw, size=self.draw)

    def draw(self, *_: object) -> None:
        axis, bottom, height = AXES["loudness"], self.y + u(14), u(10)
        low, target, high = (self._x(self.target_lufs + lu) for lu in (-ON_TARGET_LU, 0, ON_TARGET_LU))
        self.canvas.clear()
        with self.canvas:
            Color(*theme.DEEP)
            Rectangle(pos=(self.x, bottom), size=(self.width, height))
            Color(*theme.faded(INKS["target"], 0.3))
            Rectangle(pos=(low, bottom), size=(high - low, height))
            Color(*INKS["after"])
            self._level = Rectangle(pos=(self.x, bottom + u(2)))
            Color(*INKS["target"])
            Rectangle(pos=(round(target - 1), bottom - u(2)), size=(2, height + u(4)))
            words = label_at(tr("Target {lufs}", lufs=f"{self.target_lufs:.3g}"), target, self.y + u(5))
            Color(*theme.DIM)
            for lufs, text in axis.ticks:
                if abs(self._x(lufs) - target) > words.size[0] / 2 + u(12):
                    label_at(text, self._x(lufs), self.y + u(5))
        self.take(self._lufs)

    def set_target(self, lufs: float) -> None:
        self.target_lufs = lufs
        self.draw()

    def take(self, lufs: float) -> None:
        self._lufs, self._level.size = lufs, (self._x(lufs) - self.x, u(6))

    def _x(self, lufs: float) -> float:
        return float(self.x + self.width * AXES["loudness"].share(lufs))


def loudness_card(ui: Ui, target_lufs: Callable[[AppState], float]) -> Box:
    bar = _Bar()
    ui.bind(bar, target_lufs, bar.set_target)
    ui.measure(bar, lambda telemetry: max(AXES["loudness"].low, telemetry.loudness.momentary_lufs), bar.take)
    figures = row(
        figure(ui, tr("Loudness"), lambda telemetry: loudness_words(telemetry.loudness, bar.target_lufs)),
        figure(ui, tr("True peak"), lambda telemetry: true_peak_words(telemetry.loudness)),
        height=38,
    )
    return card(figures, bar)
