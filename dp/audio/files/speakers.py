"""Lines up a recording of what the loudspeakers played with a recording of the microphone."""

from collections.abc import Iterable, Iterator

import numpy as np

from dp.audio.files.downmix import Audio
from dp.audio.files.reader import AudioFile

# The speakers' file is read this far ahead. An echo can be cancelled only after its source has been heard, and
# two recorders neither start together nor keep time.
LEAD_S = 0.1
SAME_LENGTH_S = 1.0  # The speakers' file may end this much earlier without a warning.


def _at_rate(file: AudioFile, rate: int) -> Iterator[Audio]:
    if file.rate == rate:
        yield from file.pieces()
        return
    import soxr

    resampler = soxr.ResampleStream(file.rate, rate, 2)
    yield from map(resampler.resample_chunk, file.pieces())
    yield resampler.resample_chunk(np.zeros((0, 2), np.float32), last=True)


def remarks_on_speakers(speakers: AudioFile, microphone: AudioFile) -> list[str]:
    """Says where the speakers' sound ran out. Call it after the microphone's file has ended."""
    played_s = speakers.frames_read / speakers.rate
    if played_s >= microphone.frames_read / microphone.rate - SAME_LENGTH_S:
        return []
    return [*speakers.remarks(), f"{speakers.path} ends after {played_s:.1f} s, so any later echo stays."]


def beside_speakers(microphone: Iterable[Audio], rate: int, speakers: AudioFile) -> Iterator[Audio]:
    """Gives each piece two more channels: the speakers' sound, or silence once that has ended."""
    played, waiting, skip = _at_rate(speakers, rate), np.zeros((0, 2), np.float32), round(LEAD_S * rate)
    for piece in microphone:
        while len(waiting) < skip + len(piece):
            waiting = np.concatenate([waiting, next(played, np.zeros_like(piece))])
        yield np.hstack([piece, waiting[skip : skip + len(piece)]])
        waiting, skip = waiting[skip + len(piece) :], 0
