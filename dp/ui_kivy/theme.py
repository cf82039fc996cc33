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
BRIGHT = from_hex("A5A0FF")  # The accent, for icons and text on a dark ground.

TARGET, GAP = 44, 8  # The size of a touch target, and the usual spacing, in the units of u().
FONTS = Path(kivy.kivy_data_dir, "fonts")
SYMBOLS, MONOSPACE = str(FONTS / "DejaVuSans.ttf"), str(FONTS / "RobotoMono-Regular.ttf")
WIDE = 1000  # Units. A window this wide has room for two columns of cards.

_scale, _is_wide = 1.0, False


def u(units: float) -> float:
    """Converts layout units to pixels. A unit is at least one density-independent pixel, and grows with the window."""
    return units * _scale


def is_wide() -> bool:
    return _is_wide


def fit(width: float, height: float, density: float) -> bool:
    """Sets the scale and the wide layout for a window size. Returns whether pages must be rebuilt."""
    global _scale, _is_wide
    old = _scale, _is_wide
    _scale = max(density, round(min(width / 1200, height / 720), 1), 1.0)
    _is_wide = width >= u(WIDE)
    return (_scale, _is_wide) != old


def _is_hangul(character: str) -> bool:
    return "\uac00" <= character <= "\ud7af" or "\u3130" <= character <= "\u318f"


@functools.lru_cache(256)
def _font_with(characters: frozenset[str]) -> str:
    korean = any(map(_is_hangul, characters))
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
    """Returns a font that covers `text`, since Kivy has no font fallback. Roboto has Latin, Greek and Cyrillic."""
    # One syllable stands for all Hangul, or every Korean label would cost a search of the system's fonts.
    if beyond := frozenset("\ud55c" if _is_hangul(c) else c for c in text if c >= "\u2e80"):
        return _font_with(beyond)
    return SYMBOLS if any("\u0530" <= c < "\u2000" or c >= "\u2100" for c in text) else usual
