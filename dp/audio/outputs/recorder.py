"""A WAV file as an output."""

import contextlib
import itertools
import os
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from dp.audio.link import Link, Pump, ring_for
from dp.audio.outputs.request import Request
from dp.audio.outputs.wav import WavWriter
from dp.errors import DpError
from dp.state.event import Event
from dp.state.events.notices import Noticed
from dp.state.events.outputs import RecordingOpened
from dp.state.outputs import RECORDER

PERIOD_S, SYNC_S, SLOWEST_DISK_S = 0.1, 5, 8


def recording_path(folder: str, started_at: float, track: str = "") -> Path:
    from platformdirs import user_documents_path

    home = Path(os.path.expanduser(folder)) if folder else user_documents_path() / "dp recordings"  # noqa: PTH111
    words = time.strftime("dp-%Y%m%d-%H%M%S", time.localtime(started_at)), *re.findall(r"\w+", track[:48])
    return home.absolute() / f"{'-'.join(words)}.wav"


def _create_unused(path: Path) -> tuple[Path, BinaryIO]:
    """Opens `path`, or the first of name-2, name-3 and so on that does not exist."""
    for number in itertools.count(1):
        candidate = path if number == 1 else path.with_stem(f"{path.stem}-{number}")
        with contextlib.suppress(FileExistsError):
            return candidate, candidate.open("xb", buffering=0)
    raise AssertionError("unreachable")


class Recorder(Pump):
    """Writes a ring's audio to a new WAV file. It never overwrites an existing file."""

    def __init__(self, path: Path, rate: int, tell: Callable[[Event], None], opened: Callable[[Path], None]) -> None:
        self.seconds = 0.0
        self._path, self._tell, self._opened = path, tell, opened
        super().__init__("push", ring_for(SLOWEST_DISK_S, rate))

    def run(self) -> None:
        path = self._path
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path, file = _create_unused(path)
            with file:
                self._opened(path)
                self._record(file)
        except OSError as error:
            raise DpError(f"Cannot write {path}: {error.strerror}.") from None

    def _record(self, file: BinaryIO) -> None:
        wav, synced_at, warned, last = WavWriter(file, self.ring.rate), 0.0, False, False
        while not last:
            last = self.closing.wait(PERIOD_S)
            while samples := self.ring.pull(min(self.ring.unread, 16384)):
                wav.write(samples)
            self.seconds = wav.frames / self.ring.rate
            if self.ring.lost and not warned:
                warned = True
                self._tell(Noticed("warning", "The disk is too slow, so part of the recording is silence."))
            if last or self.seconds - synced_at > SYNC_S:
                synced_at = self.seconds
                os.fsync(file.fileno())


def open_link(request: Request) -> Link:
    """Opens a Recorder for the main recording, an armed track's own file, or a sound check."""
    output, mix, tell = request.output, request.snapshot.mix, request.tell

    def announce(path: Path) -> None:
        if output == RECORDER:
            tell(RecordingOpened(str(path).encode(errors="replace").decode()))

    if not output.type.records:
        path = Path(request.address)
    elif track := next((track for track in (mix.tracks if mix else ()) if track.id == output.key), None):
        path = recording_path(request.address, request.started_at, f"{track.id} {track.name}")
    else:
        path = recording_path(request.address, request.started_at)
    return Recorder(path, request.rate, tell, announce)
