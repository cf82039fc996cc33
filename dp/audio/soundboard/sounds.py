"""Keeps the sounds of a profile in memory. They are read on a thread, so that a mute never waits for a disk."""

import threading
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from dp.audio.encodable import encodable
from dp.errors import DpError
from dp.language import N_
from dp.state.event import Event
from dp.state.events.notices import Noticed
from dp.state.soundboard import Lane

MOST_MB = 256


def _stamp(sound: str) -> tuple[int, int] | None:
    """The file's time and size, which change when it is saved again."""
    try:
        found = Path(encodable(sound)).stat()
    except (DpError, OSError):
        return None
    return found.st_mtime_ns, found.st_size


class Sounds:
    def __init__(self, rate: int, tell: Callable[[Event], None], wake: Callable[[], None], offline: bool) -> None:
        self._rate, self._tell, self._wake, self._offline = rate, tell, wake, offline
        self._loaded: dict[str, Any] = {}  # None for a sound that could not be read.
        self._stamps: dict[str, tuple[int, int] | None] = {}
        self._reading = threading.Lock()

    def of(self, lanes: Sequence[Lane]) -> Mapping[str, Any] | None:
        """Returns the lanes' sounds, or None while any is still being read."""
        wanted = {lane.sound: lane.name for lane in lanes if lane.sound}
        if wanted.keys() != self._loaded.keys() and self._reading.acquire(blocking=False):
            thread = threading.Thread(target=self._read, args=[wanted], daemon=True)
            thread.start()
            thread.join(None if self._offline else 0)
        return loaded if wanted.keys() == (loaded := self._loaded).keys() else None

    def _read(self, wanted: Mapping[str, str]) -> None:
        from dp.audio.soundboard.decoding import TooLongError, decode

        before, self._stamps = self._stamps, {sound: _stamp(sound) for sound in wanted}
        loaded = {s: self._loaded.get(s) if before.get(s) == stamp else None for s, stamp in self._stamps.items()}
        for sound in [sound for sound, audio in loaded.items() if audio is None]:
            room = MOST_MB * 2**20 - sum(audio.nbytes for audio in loaded.values() if audio is not None)
            try:
                loaded[sound] = decode(encodable(sound), self._rate, room, self._warn)
            except (DpError, OSError) as error:
                too_long = N_(f"With {sound}, the profile's sounds would take over {MOST_MB} MB.")
                cause = too_long if isinstance(error, TooLongError) else error
                self._warn(N_(f"The lane {wanted[sound]} is silent. {cause}"))
        self._loaded = loaded
        self._reading.release()
        self._wake()

    def _warn(self, text: str) -> None:
        self._tell(Noticed("warning", text))
