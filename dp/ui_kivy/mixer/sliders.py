"""A strip's fader, knob and meter. Both controls move up and down, which leaves sideways for scrolling."""

import functools
import time
from typing import Any

from kivy.core.text import Label as CoreLabel
from kivy.graphics import Color, Rectangle, SmoothLine

from dp.language import tr
from dp.state.edits import track_of
from dp.state.faders import GAIN, PAN
from dp.state.mixer import HOT_DB
from dp.state.snapshot import SILENCE_DB
from dp.ui_kivy import theme
from dp.ui_kivy.mixer.words import pan_text
from dp.ui_kivy.theme import Colour, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, paint
from dp.ui_kivy.widgets.displays import HOLD_S, LevelBar
from dp.ui_kivy.widgets.fader import Draggable, Scale
from dp.ui_kivy.widgets.shapes import rounded

CAP, MARKS_DB, SWEEP_DEGREES, KNOB_TRAVEL = 26, (12, 0, -12, -24, -36, -48, -60), 135, 160


@functools.cache
def _numeral(db: int, size: float) -> Any:
    """Returns the texture of one scale numeral. It is cached, so that all faders share it."""
    label = CoreLabel(f"{db:+d}" if db else "0", font_size=size)
    label.refresh()
    return label.texture


class GainFader(Draggable):
    slides = "upright"

    def __init__(self, ui: Ui, which: dict[str, Any]) -> None:
        scale = Scale(GAIN, lambda state: track_of(state, which["track"]).gain_db)
        super().__init__(ui, "", "set_track_gain", which, scale)
        paint(self, theme.DEEP)
        with self.canvas.before:
            self._ticks = [(db, Color(*theme.DIM if db == 0 else theme.RAISED), Rectangle()) for db in MARKS_DB]
            Color(*theme.DIM)
            self._numerals = {db: Rectangle(texture=_numeral(db, u(9))) for db in MARKS_DB}
            self.ink = Color(*theme.ACCENT)
            self._stem, self._cap = Rectangle(), rounded(6)
            Color(*theme.DEEP)
            self._notch = Rectangle()
        self.start()

    def travel(self) -> float:
        return float(max(1, self.height - u(CAP + 6)))

    def draw(self, *_: object) -> None:
        def place(shape: Any, position: float, width: float, height: float) -> None:
            shape.pos = self.center_x - width / 2, bottom + position * self.travel() - height / 2
            shape.size = width, height

        bottom = self.y + u(CAP / 2 + 3)
        for db, _ink, mark in self._ticks:
            level, numeral = bottom + GAIN.to_position(db) * self.travel(), self._numerals[db]
            mark.pos, mark.size = (self.center_x + u(4), level - u(1)), (u(10 if db else 15), u(2))
            width, height = numeral.size = numeral.texture.size
            numeral.pos = round(self.center_x - u(4) - width), round(level - height / 2)
        place(self._stem, self.position / 2, u(4), self.position * self.travel())
        place(self._cap, self.position, self.width - u(8), u(CAP))
        place(self._notch, self.position, self.width - u(18), u(2))


class PanKnob(Draggable):
    slides = "upright"

    def __init__(self, ui: Ui, which: dict[str, Any], **options: Any) -> None:
        scale = Scale(PAN, lambda state: track_of(state, which["track"]).pan)
        super().__init__(ui, "", "set_track_pan", which, scale, **options)
        with self.canvas.before:
            Color(*theme.RAISED)
            self._ring = SmoothLine(width=u(1.6))
            self.ink = Color(*theme.ACCENT)
            self._arc = SmoothLine(width=u(2))
        self.add_widget(value := Text("", 10, halign="center", bold=True))
        ui.bind(self, lambda state: pan_text(scale.read(state)).replace(tr("centre"), tr("pan")), value.show)
        self.start()

    def travel(self) -> float:
        return u(KNOB_TRAVEL)

    def draw(self, *_: object) -> None:
        circle, angle = (*self.center, u(19)), (2 * self.position - 1) * SWEEP_DEGREES
        self._ring.circle = (*circle, -SWEEP_DEGREES, SWEEP_DEGREES, 24)
        self._arc.circle = (*circle, min(0, angle) - 3, max(0, angle) + 3, 12)


class UprightMeter(LevelBar):
    _hot_at = -HOLD_S
    before_fader = False  # True while the track is soloed. The green zone is then drawn yellow.

    def take(self, peak_db: float) -> None:
        self._hot_at = time.monotonic() if peak_db >= HOT_DB else self._hot_at
        super().take(peak_db)

    def is_hot(self) -> bool:
        return self.held_db > SILENCE_DB and time.monotonic() - self._hot_at < HOLD_S

    def forget(self) -> None:
        self._hot_at = -HOLD_S
        self.take(SILENCE_DB)

    def band(self, start: float, end: float, colour: Colour) -> list[Any]:
        if self.before_fader and colour[:3] == theme.GREEN[:3]:
            colour = theme.faded(theme.YELLOW, colour[3])
        size = (self.width, max(0.0, end - start) * self.height)
        return [Color(*colour), Rectangle(pos=(self.x, self.y + start * self.height), size=size)]
