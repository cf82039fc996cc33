"""Writes stereo sound files, which appear only when they are whole."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from dp.audio.files.downmix import Audio
from dp.audio.files.reader import PIECE_FRAMES, AudioFile
from dp.errors import DpError

WAV_LIMIT_BYTES = 2**32 - 2**16
FORMATS = {
    ".wav": ("WAV", "PCM_24"),
    ".flac": ("FLAC", "PCM_24"),
    ".ogg": ("OGG", "VORBIS"),
    ".mp3": ("MP3", "MPEG_LAYER_III"),
}


def _cause(error: Exception) -> str:
    cause = str(getattr(error, "strerror", None) or getattr(error, "error_string", error))
    return cause.removeprefix("Error : ").rstrip(".")  # libsndfile's prefix.


def format_of(path: Path) -> tuple[str, str]:
    if path.suffix.lower() not in FORMATS:
        raise DpError(f"Cannot tell a format from {path.name}. End it in one of {', '.join(FORMATS)}.")
    return FORMATS[path.suffix.lower()]


@contextlib.contextmanager
def writing(path: Path, rate: int, as_float: bool = False) -> Iterator[Callable[[Audio], None]]:
    """Gives a function that appends to a file in the format that `path` names."""
    import soundfile

    container, subtype = format_of(path)
    subtype = "FLOAT" if as_float and container == "WAV" else subtype
    most_wav_frames = WAV_LIMIT_BYTES // (8 if subtype == "FLOAT" else 6)

    file: Any

    def partial(kind: str) -> Path:
        return path.with_name(f".dp-{os.getpid()}-{kind}.part")

    def create(kind: str) -> Any:
        raw = opened.enter_context(partial(kind).open("w+b"))
        return opened.enter_context(soundfile.SoundFile(raw.fileno(), "w", rate, 2, subtype, None, kind, False))

    def write(piece: Audio) -> None:
        nonlocal file, container
        # The length is not known beforehand, so a WAV that outgrows its 4 GB moves into an RF64 file.
        if container == "WAV" and file.frames + len(piece) > most_wav_frames:
            opened.close()
            file, container = create("RF64"), "RF64"
            with partial("WAV").open("rb") as full:
                for earlier in soundfile.blocks(full, PIECE_FRAMES, dtype="float32" if as_float else "int32"):
                    file.write(earlier)
            partial("WAV").unlink()
        file.write(piece)

    try:
        with contextlib.ExitStack() as opened:
            file = create(container)
            yield write
        partial(container).replace(path)
    except (OSError, soundfile.SoundFileError) as error:
        raise DpError(f"Cannot write {path}: {_cause(error)}.") from None
    finally:
        for kind in (container, "WAV", "RF64"):
            with contextlib.suppress(OSError):
                partial(kind).unlink()


def write_like(source: AudioFile, path: Path, pieces: Iterable[Audio]) -> None:
    """Writes at the source's rate, and in floats if the source is and the format can be."""
    with writing(path, source.rate, source.is_float) as write:
        if path.exists() and path.samefile(source.path):
            raise DpError(f"{path} is the input. Choose another name for the output.")
        for piece in pieces:
            write(piece)
