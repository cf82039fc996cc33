"""Easy Effects' Equalizer and Filter, which are LSP's plugins, as bands of the Parametric EQ."""

import math
import re

from dp.effects.parametric_eq import MOST_BANDS, Band, Shape
from dp.io.formats.directpipe.fields import Fields
from dp.state.codec import Name

TYPES: dict[str, Shape] = {
    "Bell": "peak",
    **dict.fromkeys(("Lo-shelf", "Low-shelf"), "low_shelf"),
    **dict.fromkeys(("Hi-shelf", "High-shelf"), "high_shelf"),
    **dict.fromkeys(("Lo-pass", "Low-pass"), "low_pass"),
    **dict.fromkeys(("Hi-pass", "High-pass"), "high_pass"),
    **dict.fromkeys(("Bandpass", "Band-pass"), "band_pass"),
    "Notch": "notch",
}
SLOPES = {f"x{count}": count for count in (1, 2, 3, 4, 6, 8, 12, 16)}


def _rlc(band: Band, sections: int) -> list[Band]:
    """LSP's RLC filters are equal sections that share the gain. Their "Q" starts from 0."""
    db, q = band.db / sections, (1 + band.q) / 2
    if band.shape == "peak":
        gain = 10 ** (db / 20)
        damping = 2 * (gain + 1 / gain) / (1 + 2 * band.q / sections) / math.hypot(1, gain)
        q = 1 / (damping * math.sqrt(gain))
    return [Band(band.shape, band.hz, db, q)] * (1 if band.shape == "notch" else sections)


def _bands(settings: Fields, subject: str, q_key: str, usual_type: str) -> list[Band]:
    kind, mode = settings.get("type", Name, usual_type), settings.get("mode", Name, "RLC (BT)")
    if kind == "Off" or settings.get("mute", bool, False):
        return []
    if kind not in TYPES:
        settings.remarks.append(f"{subject} is left out: dp has no {kind} filter.")
        return []
    hz, db = settings.within("frequency", 10, 24000, 2000), settings.within("gain", -36, 36, 0)
    band = Band(TYPES[kind], hz, db, settings.within(q_key, 0, 100, 0))
    if band.shape in ("peak", "low_shelf", "high_shelf") and not db:
        return []
    if mode.startswith("APO"):
        return [band._replace(q=max(band.q, 0.1))]
    if not mode.startswith("RLC") or band.shape == "band_pass":
        settings.remarks.append(f"{subject} is only approximated: dp has no {mode} {kind} filter.")
    return _rlc(band, SLOPES.get(settings.get("slope", Name, "x1"), 1))


def equalizer_bands(settings: Fields) -> list[Band]:
    left, count = settings.part("left"), int(settings.within("num-bands", 0, MOST_BANDS, MOST_BANDS))
    if settings.get("split-channels", bool, False):
        settings.remarks.append(f"{settings.where}: the left channel's bands act on both sides.")
    parts = {number: left.part(f"band{number}") for number in range(count)}
    soloed = {number: part for number, part in parts.items() if part.get("solo", bool, False)}
    return [
        band
        for number, part in (soloed or parts).items()
        for band in _bands(part, f"{settings.where}: band {number + 1}", "q", "Bell")
    ]


def filter_bands(settings: Fields) -> list[Band]:
    mode = settings.get("mode", Name, "")
    if "dB/oct" not in mode:
        return _bands(settings, settings.where, "quality", "Low-pass")
    # Older releases used Calf's filter.
    if not (found := re.fullmatch(r"(12|24|36)dB/oct (Low|High)pass", mode)):
        settings.remarks.append(f"{settings.where} is left out: dp has no {mode} filter.")
        return []
    sections, hz = int(found[1]) // 12, settings.within("frequency", 10, 24000, 2000)
    q = 10 ** (settings.within("resonance", -3, 30, -3) / 20 / sections)
    return [Band("low_pass" if found[2] == "Low" else "high_pass", hz, 0, q)] * sections
