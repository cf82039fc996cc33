"""Threads that carry audio between rings and files, so that the audio thread never meets a disk."""

import contextlib
import itertools
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Self

from dp.audio.core import Ring
from dp.errors import DpError

if TYPE_CHECKING:
    from dp.audio.files import Audio, AudioFile


def ring_for(seconds: float, rate: int) -> Ring:
    return Ring(rate, 1 << round(seconds * rate).bit_length())


class Pump(contextlib.AbstractContextManager["Pump"]):
    """Calls `pump` on a thread until it is closed or fails."""

    period_s = 0.1

    def __init__(self) -> None:
        self.problem = ""
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._thread.join(1)

    def pump(self) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """Runs on the thread, last."""

    def _run(self) -> None:
        try:
            while not self._closing.wait(self.period_s):
                self.pump()
            self.pump()
        except DpError as error:
            self.problem = str(error)
        finally:
            self.finish()


class FilePlayer(Pump):
    """Keeps a ring filled with a file, looped, at the ring's rate."""

    def __init__(self, file: "AudioFile", rate: int) -> None:
        super().__init__()
        self.ring = ring_for(1, rate)
        self._pieces = self._looped(file, rate)
        self.pump()

    def pump(self) -> None:
        while self.ring.unread < self.ring.capacity // 2:
            self.ring.push(next(self._pieces))

    @staticmethod
    def _looped(file: "AudioFile", rate: int) -> Iterator["Audio"]:
        import soxr

        if not file.frames:
            raise DpError(f"{file.path} holds no audio.")
        resampler = soxr.ResampleStream(file.rate, rate, 2) if rate != file.rate else None
        while True:
            for piece in file.pieces(file.rate // 10):
                yield resampler.resample_chunk(piece) if resampler else piece


def create_unused(path: Path) -> tuple[Path, BinaryIO]:
    """Opens `path`, or the first of name-2, name-3 and so on that does not exist."""
    for number in itertools.count(1):
        candidate = path if number == 1 else path.with_stem(f"{path.stem}-{number}")
        with contextlib.suppress(FileExistsError):
            return candidate, candidate.open("xb", buffering=0)
    raise AssertionError("unreachable")


class FileWriter(Pump):
    """Empties a ring into a new WAV file. It never overwrites one."""

    def __init__(self, path: Path, rate: int) -> None:
        from dp.audio.wav import WavWriter

        super().__init__()
        self.ring = ring_for(5, rate)
        self.path = path
        with self._explaining():
            self.path, self._file = create_unused(path)
            self.wav = WavWriter(self._file, rate)

    def pump(self) -> None:
        with self._explaining():
            while samples := self.ring.pull(min(self.ring.unread, 16384)):
                self.wav.write(samples)

    def finish(self) -> None:
        self._file.close()

    @contextlib.contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise DpError(f"Cannot write {self.path}: {error.strerror}.") from None
