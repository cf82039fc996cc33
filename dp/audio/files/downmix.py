"""Turns any number of channels into two."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Audio = NDArray[np.float32]  # Frames by two channels.

HALF_POWER = math.sqrt(0.5)
# FFmpeg's names for loudspeakers. Any other channel, named or not, goes to both sides: it may hold the voice.
GAINS = {
    "FL": (1.0, 0.0),
    "FR": (0.0, 1.0),
    **dict.fromkeys(("BL", "SL", "FLC", "WL", "TFL", "TBL", "TSL"), (HALF_POWER, 0.0)),
    **dict.fromkeys(("BR", "SR", "FRC", "WR", "TFR", "TBR", "TSR"), (0.0, HALF_POWER)),
}


def to_stereo(samples: NDArray[np.float32], names: Sequence[str], chosen: Sequence[int] | None) -> Audio:
    """Mixes frames by channels down to stereo. `chosen` picks one or two channels, counted from 1, instead."""
    if chosen or len(names) <= 2:
        left, right = (chosen[0], chosen[-1]) if chosen else (1, len(names))
        return samples[:, [min(left, len(names)) - 1, min(right, len(names)) - 1]]
    if "FL" not in names:  # A multitrack recorder's channels have no loudspeaker positions.
        names = ["FL", "FR", *names[2:]]
    matrix = np.array([GAINS.get(name, (HALF_POWER, HALF_POWER)) for name in names], np.float32)
    with np.errstate(all="ignore"):  # A float file may hold anything, and the core drops what is not finite.
        mixed: Audio = np.einsum("fc,cs->fs", samples, matrix)
    return mixed
