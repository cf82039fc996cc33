"""Which graph each effect's editor shows, its axes and colours, and the parameters that its handles move."""

import math
from typing import Literal, NamedTuple

from dp.effects import parametric_eq
from dp.language import N_

COLOURS = {
    "before": "#7D849E",
    "after": "#8B84FF",
    "curve": "#FFFFFF",
    "removed": "#FF9F43",
    "kept": "#534DB0",
    "target": "#4ADE80",
    "over": "#FF6B6B",
}
BAND_COLOURS = ("#FF6B81", "#FF9F43", "#F5D547", "#4ADE80", "#38BDF8", "#C084FC")

HISTORY_S, HISTORY_STEP_S = 6, 0.05
SPECTRUM_FALL_DB_PER_S = 40
SPECTRUM_TILT_DB_PER_OCTAVE = 3  # Around 1 kHz. Untilted, the treble of a voice would hug the floor.
WHEEL_STEP = 1.15  # The factor by which one notch changes a width or a ratio.
USUAL_TARGET_LUFS = -15.0  # The loudness target for a chain that does not end in Auto Gain.
ON_TARGET_LU = 2.0


class Axis(NamedTuple):
    low: float
    high: float
    ticks: tuple[tuple[float, str], ...] = ()  # A grid line each, and its label.
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """Where `value` lies, from 0 to 1."""
        value = min(self.high, max(self.low, value))
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def value(self, share: float) -> float:
        if self.logarithmic:
            return float(self.low * (self.high / self.low) ** share)
        return self.low + (self.high - self.low) * share


def _decibels(low: int, high: int, step: int, form: str = "{}") -> Axis:
    ticks = (db for db in range(low + 1, high) if db % step == 0)
    return Axis(low, high, tuple((db, form.format(db) if db else "0") for db in ticks))


_MARKED_HZ = (50, 100, 200, 500, 1000, 2000, 5000, 10000)
AXES = {
    "frequency": Axis(20, 20000, tuple((hz, f"{hz // 1000}k" if hz >= 1000 else str(hz)) for hz in _MARKED_HZ), True),
    "gain": _decibels(-18, 18, 6, "{:+}"),
    "spectrum": _decibels(-96, -6, 20),
    "level": _decibels(-60, 0, 12),
    "low_level": _decibels(-84, 0, 12),
    "high_level": _decibels(-36, 0, 6),
    "loudness": _decibels(-48, 0, 6),
    "time": Axis(-HISTORY_S, 0, tuple((-s, f"-{s} s") for s in range(1, HISTORY_S))),
}

SHAPE_LABELS = parametric_eq.SHAPES
SHAPES_WITH_GAIN = ("peak", "low_shelf", "high_shelf")
SHAPES_WITHOUT_Q = ("off", "low_pass_6", "high_pass_6")


class Band(NamedTuple):
    """A point on a frequency response. The fields from `hz` to `type` name parameters, where it has them."""

    label: str
    shape: parametric_eq.Shape
    hz: str
    db: str = ""
    q: str = ""
    switch: str = ""
    type: str = ""  # Chooses among SHAPE_LABELS, in place of `shape`. Such a band is hidden while it is off.
    mark: str = ""  # Written on its handle.

    @property
    def parameters(self) -> list[str]:
        return [name for name in (self.hz, self.db, self.q, self.switch, self.type) if name]

    @property
    def hidden(self) -> bool:
        return bool(self.type) and self.shape == "off"


BANDS: dict[str, tuple[Band, ...]] = {
    "eq": (
        Band(N_("Low shelf"), "low_shelf", "low_hz", "low_db"),
        Band(N_("Peak 1"), "peak", "peak1_hz", "peak1_db", "peak1_q", mark="1"),
        Band(N_("Peak 2"), "peak", "peak2_hz", "peak2_db", "peak2_q", mark="2"),
        Band(N_("Peak 3"), "peak", "peak3_hz", "peak3_db", "peak3_q", mark="3"),
        Band(N_("Peak 4"), "peak", "peak4_hz", "peak4_db", "peak4_q", mark="4"),
        Band(N_("High shelf"), "high_shelf", "high_hz", "high_db"),
    ),
    "filter": (
        Band(N_("High-pass"), "high_pass", "high_pass_hz", switch="high_pass"),
        Band(N_("Low-pass"), "low_pass", "low_pass_hz", switch="low_pass"),
    ),
    "parametric_eq": tuple(
        Band("", "off", f"band{n}_hz", f"band{n}_db", f"band{n}_q", type=f"band{n}_type", mark=str(n))
        for n in range(1, parametric_eq.MOST_BANDS + 1)
    ),
}


class Transfer(NamedTuple):
    """Output level against input level. A term is a parameter's name, or a constant."""

    law: Literal["compress", "gate", "limit"]
    threshold: str
    axis: str = "level"
    ratio: str | float = 1.0
    knee_db: str | float = 0.0
    range_db: str | float = 120.0
    gain_db: str | float = 0.0  # After a compressor, and before a limiter.
    detector: str = ""  # The gauge with the level that the effect reacts to. Empty for its input's peak.


TRANSFERS = {
    "compressor": Transfer("compress", "threshold_db", ratio="ratio", knee_db="knee_db", gain_db="makeup_db"),
    # The ratio and the knee are those of nodes/de_esser.cpp.
    "de_esser": Transfer("compress", "threshold_db", ratio=4, knee_db=6, range_db="range_db", detector="treble_db"),
    "gate": Transfer("gate", "threshold_db", "low_level", range_db="range_db"),
    "limiter": Transfer("limit", "ceiling_db", "high_level", gain_db="gain_db"),
}

View = Literal["bands", "transfer", "removal", "loudness", "spectrum"]
VIEWS: dict[str, View] = {  # Any other kind has the spectrum.
    **dict.fromkeys(BANDS, "bands"),
    **dict.fromkeys(TRANSFERS, "transfer"),
    "noise_removal": "removal",
    "auto_gain": "loudness",
}
