"""Reads and writes sound files, as stereo float32, a piece at a time.

FFmpeg and libsndfile are loaded only when a file is opened, so importing this costs neither.
"""

from dp.audio.files.downmix import Audio
from dp.audio.files.reader import PIECE_FRAMES, AudioFile
from dp.audio.files.writer import format_of, write_like, writing

__all__ = ["PIECE_FRAMES", "Audio", "AudioFile", "format_of", "write_like", "writing"]
