"""Reads and writes audio files, as stereo float32, a piece at a time."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from dp.errors import DpError

Audio = NDArray[np.float32]  # Frames by two channels.

LOWEST_RATE, HIGHEST_RATE = 8000, 192000
PIECE_FRAMES = 16384
WAV_LIMIT_BYTES = 2**32 - 2**16
FORMATS = {
    ".wav": ("WAV", "PCM_24"),
    ".flac": ("FLAC", "PCM_24"),
    ".ogg": ("OGG", "VORBIS"),
    ".mp3": ("MP3", "MPEG_LAYER_III"),
}


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or getattr(error, "error_string", error)).rstrip(".")


class AudioFile(contextlib.AbstractContextManager["AudioFile"]):
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            path.open("rb").close()  # libsndfile's own word for any of these failures is "System error".
            self._file = soundfile.SoundFile(os.fsencode(path) if os.name == "posix" else str(path))
        except OSError as error:
            raise DpError(f"Cannot read {path}: {_cause(error)}.") from None
        except (soundfile.SoundFileError, TypeError):  # TypeError: a .raw name, whose format is unknown.
            raise DpError(f"Cannot read {path}: it is not a WAV, FLAC, OGG or MP3 file, or is damaged.") from None
        self.rate: int = self._file.samplerate
        self.frames: int = self._file.frames
        self.frames_read = 0  # A damaged file holds less than it says.
        self.channels: int = self._file.channels
        self.is_float: bool = self._file.subtype in ("FLOAT", "DOUBLE")
        if not LOWEST_RATE <= self.rate <= HIGHEST_RATE:
            self._file.close()
            raise DpError(f"{path} is at {self.rate} Hz. dp takes {LOWEST_RATE} to {HIGHEST_RATE} Hz.")

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def pieces(self, frames: int = PIECE_FRAMES) -> Iterator[Audio]:
        """The whole file from its start. Of more than two channels, the first two."""
        try:
            if self.frames_read:
                self._file.seek(0)
            self.frames_read = 0
            while len(piece := self._file.read(frames, "float32", always_2d=True)):
                self.frames_read += len(piece)
                yield np.ascontiguousarray(piece[:, [0, min(1, self.channels - 1)]])
        except soundfile.SoundFileError as error:
            raise DpError(f"{self.path} is damaged: {_cause(error)}.") from None


def format_of(path: Path) -> tuple[str, str]:
    if path.suffix.lower() not in FORMATS:
        raise DpError(f"Cannot tell a format from {path.name}. End it in one of {', '.join(FORMATS)}.")
    return FORMATS[path.suffix.lower()]


@contextlib.contextmanager
def writing(path: Path, rate: int, expected_frames: int, as_float: bool = False) -> Iterator[soundfile.SoundFile]:
    """A stereo file in the format that `path` names. It appears only when whole."""
    container, subtype = format_of(path)
    if container == "WAV":
        subtype = "FLOAT" if as_float else subtype
        container = "RF64" if expected_frames * 8 > WAV_LIMIT_BYTES else container
    partial = path.with_name(f".dp-{os.getpid()}.part")
    try:
        with (
            partial.open("w+b") as raw,
            soundfile.SoundFile(raw.fileno(), "w", rate, 2, subtype, None, container, False) as file,
        ):
            yield file
        partial.replace(path)
    except (OSError, soundfile.SoundFileError) as error:
        raise DpError(f"Cannot write {path}: {_cause(error)}.") from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_like(source: AudioFile, path: Path, pieces: Iterable[Audio]) -> None:
    """Writes at the source's rate, and in floats if the source is and the format can be."""
    with writing(path, source.rate, source.frames, source.is_float) as file:
        if path.exists() and path.samefile(source.path):
            raise DpError(f"{path} is the input. Choose another name for the output.")
        for piece in pieces:
            file.write(piece)
        if not source.frames_read:
            raise DpError(f"{source.path} holds no audio that can be read. If it is not empty, it is damaged.")
