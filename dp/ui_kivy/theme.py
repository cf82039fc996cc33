"""Colours, sizes and fonts."""

import functools
import os
import subprocess
import sys
from pathlib import Path

import kivy

Colour = tuple[float, float, float, float]


def from_hex(code: str) -> Colour:
    red, green, blue = (part / 255 for part in bytes.fromhex(code.removeprefix("#")))
    return red, green, blue, 1


def faded(colour: Colour, alpha: float) -> Colour:
    return (*colour[:3], alpha)


DEEP, BACKGROUND, SURFACE, RAISED = map(from_hex, ("0D0E14", "14151D", "1E202B", "2E3142"))
ACCENT, GREEN, RED, ORANGE, YELLOW = map(from_hex, ("6C63FF", "3E9B48", "D64545", "CC8844", "E6C84F"))
TEXT, DIM, WHITE, CLEAR = from_hex("E8E9F0"), from_hex("A0A4BC"), from_hex("FFFFFF"), (0.0, 0.0, 0.0, 0.0)

TARGET, GAP = 44, 8  # In units.
FONTS = Path(kivy.kivy_data_dir, "fonts")
SYMBOLS, MONOSPACE = str(FONTS / "DejaVuSans.ttf"), str(FONTS / "RobotoMono-Regular.ttf")

_scale = 1.0


def u(units: float) -> float:
    """Units to pixels. A unit is never less than a dp, and grows with the window."""
    return units * _scale


def fit(width: float, height: float, density: float) -> bool:
    """Returns whether the scale changed."""
    global _scale
    old, _scale = _scale, max(density, round(min(width / 1100, height / 640), 1), 1.0)
    return _scale != old


@functools.lru_cache(256)
def _font_with(characters: frozenset[str]) -> str:
    korean = any("\uac00" <= c <= "\ud7af" or "\u3130" <= c <= "\u318f" for c in characters)
    if sys.platform == "win32":
        names = ["malgun.ttf"] if korean else ["YuGothM.ttc", "msgothic.ttc", "msyh.ttc"]
        found = [Path(os.environ.get("WINDIR", "C:\\Windows"), "Fonts", name) for name in names]
    elif sys.platform == "darwin":
        names = ["AppleSDGothicNeo.ttc"] if korean else ["Hiragino Sans GB.ttc", "Supplemental/Arial Unicode.ttf"]
        found = [Path("/System/Library/Fonts", name) for name in names]
    else:
        pattern = "sans:charset=41 " + " ".join(f"{ord(c):x}" for c in sorted(characters)[:32])
        try:
            found = [
                Path(subprocess.run(["fc-match", "-f", "%{file}", pattern], capture_output=True, text=True).stdout)
            ]
        except OSError:
            found = []
    return next((str(path) for path in found if path.is_file()), SYMBOLS)


def font_for(text: str, usual: str = "Roboto") -> str:
    """Kivy draws a text in one font, with no fallback. Roboto has Latin, Greek and Cyrillic."""
    if beyond := frozenset(c for c in text if c >= "\u2e80"):
        return _font_with(beyond)
    return SYMBOLS if any("\u0530" <= c < "\u2000" or c >= "\u2100" for c in text) else usual
