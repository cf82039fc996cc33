"""Turns readings into the points of a trace: a spectrum that falls gently, and a history that scrolls."""

import itertools
import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from dp.effects.editors import graphs
from dp.effects.editors.graphs import AXES, HISTORY_S, HISTORY_STEP_S, Axis
from dp.language import tr
from dp.state.analysis import SILENCE_DB, SPECTRUM_HZ
from dp.state.snapshot import Telemetry
from dp.ui_kivy.graphs.plot import INKS, Plot, Points
from dp.ui_kivy.theme import Colour
from dp.ui_kivy.ui import Ui

Spectra = tuple[Sequence[int], Sequence[int]]  # Before and after.
_CENTRES = [AXES["frequency"].share(hz * 2 ** (1 / 12)) for hz in SPECTRUM_HZ]
_TILTS = [graphs.SPECTRUM_TILT_DB_PER_OCTAVE * math.log2(hz / 1000) for hz in SPECTRUM_HZ]
_STEPS = round(HISTORY_S / HISTORY_STEP_S)


def _rounded(values: Sequence[float]) -> list[float]:
    """Smooths a curve with one pass of Chaikin's corner cutting."""
    inner = (n for a, b in itertools.pairwise(values) for n in (0.75 * a + 0.25 * b, 0.25 * a + 0.75 * b))
    return [values[0], *inner, values[-1]]


_ACROSS = _rounded([0.0, *_CENTRES])


class FallingSpectrum:
    def __init__(self) -> None:
        self._heights, self._at = [0.0] * len(SPECTRUM_HZ), 0.0

    def points(self, bands: Sequence[int]) -> Points:
        axis, now = AXES["spectrum"], time.monotonic()
        span = axis.high - axis.low
        fall, self._at = graphs.SPECTRUM_FALL_DB_PER_S * (now - self._at) / span, now
        if max(bands, default=SILENCE_DB) <= SILENCE_DB:  # Clear at once: readings may stop in silence.
            self._heights = [0.0] * len(SPECTRUM_HZ)
            return ()
        self._heights = [
            min(1.0, max(0.0, was - fall, (db + tilt - axis.low) / span if db > SILENCE_DB else 0.0))
            for db, tilt, was in zip(bands, _TILTS, self._heights, strict=True)
        ]
        return list(zip(_ACROSS, _rounded([0.0, *self._heights]), strict=True))


def show_spectra(ui: Ui, plot: Plot, select: Callable[[Telemetry], Spectra], removed: bool = False) -> None:
    """Draws live before and after spectra on `plot`. With `removed`, highlights the gap between the two."""
    before = plot.trace(INKS["removed"], fill=0.6) if removed else plot.trace(INKS["before"], fill=0.4, fades=True)
    after = plot.trace(INKS["after"], width=1.3, fill=0.4, fades=True)
    falling = FallingSpectrum(), FallingSpectrum()

    def show(spectra: Spectra) -> None:
        upper, lower = (each.points(bands) for each, bands in zip(falling, spectra, strict=True))
        if removed and upper and lower:
            before.show([(x, max(y, kept)) for (x, y), (_, kept) in zip(upper, lower, strict=True)], lower)
        else:
            before.show(upper)
        after.show(lower)

    ui.measure(plot, select, show)


def before_and_after() -> list[tuple[str, Colour]]:
    return [(tr("Before"), INKS["before"]), (tr("After"), INKS["after"])]


def voice_spectrum(ui: Ui, **options: Any) -> Plot:
    """Returns a plot of the spectrum before and after the microphone's chain."""
    plot = Plot(AXES["frequency"], AXES["spectrum"], *before_and_after(), **options)
    show_spectra(ui, plot, lambda telemetry: (telemetry.spectrum_before, telemetry.spectrum_after))
    return plot


class History:
    """The last HISTORY_S seconds of a reading, keeping the highest value in each HISTORY_STEP_S."""

    def __init__(self, axis: Axis, resting: float) -> None:
        self._axis, self._step = axis, int(time.monotonic() / HISTORY_STEP_S)
        self._heights = deque([axis.share(resting)] * (_STEPS + 1), maxlen=_STEPS + 1)

    def points(self, reading: float) -> Points:
        step, height = int(time.monotonic() / HISTORY_STEP_S), self._axis.share(reading)
        if step == self._step:
            self._heights[-1] = max(self._heights[-1], height)
        else:
            self._heights += [self._heights[-1]] * min(_STEPS, step - self._step - 1) + [height]
        self._step = step
        return [(n / _STEPS, y) for n, y in enumerate(self._heights)]
