"""Measures a bus for display. The audio thread only copies it to a ring, and `read` does the work."""

import math

from dp.audio.core import Bus, Node, Op, ffi, lib
from dp.audio.link import Link, ring_for
from dp.effects.auto_gain import k_weighting
from dp.state.analysis import SILENCE_DB, SPECTRUM_HZ, Analysis, Loudness

RING_S = 0.3
LUFS_OFFSET_DB = -0.691
MOST_EMPTY_READS = 5  # A long block can leave a few reads with nothing new. More means that the audio has stopped.
_STARTS_HZ = ffi.new("float[]", SPECTRUM_HZ)


def _db(power: float, offset_db: float = 0.0) -> float:
    return max(SILENCE_DB, round(10 * math.log10(power) + offset_db, 1)) if power > 0 else SILENCE_DB


class Analyser(Link):
    def __init__(self, rate: int, loudness: bool) -> None:
        weighting = [c for stage in k_weighting(rate) for c in stage] if loudness else ffi.NULL
        self._native = ffi.gc(lib.dp_analyser_new(rate, weighting), lib.dp_analyser_free)
        self._ring, self._push = ring_for(RING_S, rate), Node("push", rate)
        self._peaks = ffi.new("float[]", len(SPECTRUM_HZ))
        self._latest, self._empty_reads = Analysis(), 0

    def ops(self, bus: Bus) -> list[Op]:
        return [self._push.on(bus, ring=self._ring)]

    def read(self, age: int = 0) -> Analysis:
        """Returns the latest analysis. The spectrum is from `age` frames ago, to line up with a later analyser's."""
        self._empty_reads = 0 if self._ring.unread else self._empty_reads + 1
        if self._empty_reads == MOST_EMPTY_READS:
            lib.dp_analyser_reset(self._native)
            self._latest = Analysis()
        if self._empty_reads:
            return self._latest
        raw = lib.dp_analyser_update(self._native, self._ring.pointer)
        lib.dp_analyser_spectrum(self._native, age, _STARTS_HZ, self._peaks, len(SPECTRUM_HZ))
        self._latest = Analysis(
            tuple(round(_db(peak * peak)) for peak in self._peaks),
            _db(raw.peak**2),
            _db(raw.mean_square),
            Loudness(
                _db(raw.momentary_power, LUFS_OFFSET_DB), _db(raw.average_power, LUFS_OFFSET_DB), _db(raw.true_peak**2)
            ),
        )
        return self._latest
