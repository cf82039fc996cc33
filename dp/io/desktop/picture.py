"""The tray's pictures. Each condition has its own shape, for those who cannot tell the colours apart."""

import functools
from collections.abc import Callable
from math import hypot, sqrt

from dp.state.condition import Condition

# The distance to a shape's edge, negative inside. x and y run from -1 to 1, and y points down.
Shape = Callable[[float, float], float]


def _tile(x: float, y: float) -> float:
    return hypot(max(abs(x) - 0.6, 0), max(abs(y) - 0.6, 0)) - 0.4


def _disc(x: float, y: float) -> float:
    return hypot(x, y) - 0.7


def _struck_ring(x: float, y: float) -> float:
    return max(_disc(x, y), min(0.48 - hypot(x, y), abs(x - y) / sqrt(2) - 0.11))


def _cross(x: float, y: float) -> float:
    return max(hypot(x, y) - 0.82, abs(abs(x) - abs(y)) / sqrt(2) - 0.17)


def _triangle(x: float, y: float) -> float:
    return max(y - 0.62, (sqrt(3) * abs(x) - y - 0.72) / 2)


def _flat_line(x: float, y: float) -> float:
    return max(abs(x) - 0.68, abs(y) - 0.14)


def _pause(x: float, y: float) -> float:
    return max(abs(abs(x) - 0.32) - 0.18, abs(y) - 0.62)


BACKGROUND = "1E1E2E"
LOOKS: dict[Condition, tuple[Shape, str]] = {
    "on air": (_disc, "4CAF50"),
    "muted": (_struck_ring, "E05050"),
    "panic": (_cross, "E05050"),
    "lost": (_triangle, "CC8844"),
    "silent": (_flat_line, "CC8844"),
    "idle": (_pause, "6C63FF"),
}


@functools.cache
def argb(condition: Condition, size: int) -> bytes:
    """A square picture, from the top row down, with alpha that is not premultiplied."""
    shape, colour = LOOKS[condition]
    channels = list(zip(bytes.fromhex(BACKGROUND), bytes.fromhex(colour), strict=True))
    centres = [(2 * index + 1) / size - 1 for index in range(size)]

    def cover(distance: float) -> float:
        return min(max(0.5 - distance * size / 2, 0), 1)

    pixels = bytearray()
    for y in centres:
        for x in centres:
            ink = cover(shape(x, y))
            pixels.append(round(255 * cover(_tile(x, y))))
            pixels.extend(round(back + (front - back) * ink) for back, front in channels)
    return bytes(pixels)
