"""Makes a sound ready to play: at the stream's rate, one channel after the other, with its ends faded."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import soxr

from dp.audio.files import Audio, AudioFile
from dp.audio.soundboard.synthesis import DRUMS, synthesise
from dp.errors import DpError

FADE_S = 0.002
FRAME_BYTES = 8
LOUDEST = 4  # Samples are clipped to this, since a float file may hold any value.


class TooLongError(DpError):
    pass


def _read(path: Path, rate: int, most_bytes: int, warn: Callable[[str], None]) -> Audio:
    if path.exists() and not path.is_file():  # Opening a pipe would wait for ever.
        raise DpError(f"{path} is not a file.")
    with AudioFile(path) as file:
        resampler, pieces = soxr.ResampleStream(file.rate, rate, 2), []
        for piece in file.pieces():
            if file.frames_read * rate / file.rate * FRAME_BYTES > most_bytes:
                raise TooLongError
            piece = np.nan_to_num(piece).clip(-LOUDEST, LOUDEST)
            pieces.append(piece if file.rate == rate else resampler.resample_chunk(piece))
        for remark in file.remarks():
            warn(remark)
        return np.concatenate([*pieces, resampler.resample_chunk(pieces[0][:0], last=True)])


def decode(sound: str, rate: int, most_bytes: int, warn: Callable[[str], None]) -> Audio:
    """Returns a file or a built-in drum as two channels by frames. Raises TooLongError for a file over `most_bytes`."""
    audio = synthesise(sound, rate) if sound in DRUMS else _read(Path(sound), rate, most_bytes, warn)
    frames = min(round(FADE_S * rate), len(audio) // 2)
    fade = np.sin(np.pi / 2 * np.arange(1, frames + 1) / (frames + 1))[:, None] ** 2
    audio[:frames] *= fade
    audio[len(audio) - frames :] *= fade[::-1]
    return np.ascontiguousarray(audio.T)
