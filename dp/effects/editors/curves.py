"""The curves that editors draw. dp/ui_web/editor/curves.js has the same sums, and a test compares the two."""

import math
from collections.abc import Sequence

from dp.effects import parametric_eq
from dp.effects.built_in import Values
from dp.effects.controls import warped
from dp.effects.editors.graphs import SHAPE_LABELS, SHAPES_WITH_GAIN, SHAPES_WITHOUT_Q, Band, Transfer


def as_set(band: Band, values: Values) -> Band:
    """The band with the shape that it has now, and without the parameters that this shape ignores."""
    shape = list(SHAPE_LABELS)[int(values[band.type])] if band.type else band.shape
    shape = "off" if band.switch and not values[band.switch] else shape
    return band._replace(
        shape=shape, db=band.db if shape in SHAPES_WITH_GAIN else "", q="" if shape in SHAPES_WITHOUT_Q else band.q
    )


def band_response_db(band: Band, values: Values, frequencies: Sequence[float], rate: int) -> list[float]:
    band = as_set(band, values)
    q = values[band.q] if band.q else parametric_eq.BUTTERWORTH_Q
    tuned = parametric_eq.Band(band.shape, values[band.hz], values[band.db] if band.db else 0, q)
    g, k, low, middle, high = parametric_eq.section(tuned, rate)
    gains = (
        math.hypot(low - high * w * w, middle * k * w) / math.hypot(1 - w * w, k * w)
        for w in (warped(hz, rate) / g for hz in frequencies)
    )
    return [20 * math.log10(max(parametric_eq.SILENT, each)) for each in gains]


def _term(term: str | float, values: Values) -> float:
    return values[term] if isinstance(term, str) else term


def output_db(transfer: Transfer, values: Values, input_db: float) -> float:
    """The level that a steady input comes out at."""
    threshold, gain, most = (_term(t, values) for t in (transfer.threshold, transfer.gain_db, transfer.range_db))
    if transfer.law == "limit":
        return min(input_db + gain, threshold)
    if transfer.law == "gate":
        return input_db if input_db >= threshold else input_db - most
    over, knee = input_db - threshold, _term(transfer.knee_db, values)
    into_knee = max(over + knee / 2, 0)
    excess = into_knee**2 / (2 * knee) if into_knee < knee else max(over, 0)
    return input_db - min(excess * (1 - 1 / _term(transfer.ratio, values)), most) + gain


def threshold_input_db(transfer: Transfer, values: Values) -> float:
    """The input level at which the effect starts to act."""
    return values[transfer.threshold] - (_term(transfer.gain_db, values) if transfer.law == "limit" else 0)
