"""Rounded rectangles with smooth corners, which need no multisampling."""

import functools
import math
from typing import Any

from kivy.graphics import BorderImage
from kivy.graphics.texture import Texture

from dp.ui_kivy.theme import u


@functools.cache
def _corners(radius: int) -> Any:
    """Returns the texture of a white, antialiased rounded square. Its middle two rows and columns stretch."""
    side = 2 * radius + 2
    outside = [max(0.0, abs(n + 0.5 - side / 2) - 1) for n in range(side)]
    coverage = (min(1.0, max(0.0, radius + 0.5 - math.hypot(x, y))) for y in outside for x in outside)
    texture = Texture.create(size=(side, side))
    texture.blit_buffer(b"".join(bytes([255, 255, 255, round(255 * share)]) for share in coverage), colorfmt="rgba")
    return texture


def rounded(radius: float, **geometry: Any) -> Any:
    """Returns a rounded rectangle to draw. `radius` is in layout units, and `pos` and `size` in pixels."""
    pixels = max(1, round(u(radius)))
    return BorderImage(texture=_corners(pixels), border=[pixels] * 4, auto_scale="both_lower", **geometry)
