"""The sound check: five seconds from both ends of the chain, kept only until it is over."""

import logging
import tempfile
from pathlib import Path

import anyio

from dp.ipc.child import spawn
from dp.language import N_
from dp.state.events.desktop import SoundCheckMoved
from dp.state.events.notices import Noticed
from dp.state.snapshot import SILENCE_DB
from dp.state.store import Store

LENGTH_S, LONGEST_PLAY_S = 5, 15
SILENT_DB = -70  # Below the quietest speech, and around the noise of a muted input.


class SoundChecker:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._folder: tempfile.TemporaryDirectory[str] | None = None

    async def run(self) -> None:
        try:
            await self._store.follow(lambda state: state.status.sound_check, self._step)
        finally:
            self._discard()

    async def _step(self, phase: str) -> None:
        if phase in ("", "preparing"):
            self._discard()
        if phase == "preparing":
            self._folder = tempfile.TemporaryDirectory(prefix="dp-sound-check-", ignore_cleanup_errors=True)
            self._store.dispatch(SoundCheckMoved("recording", self._folder.name))
        elif phase == "recording":
            if not await self._hears_anything():
                cause = self._store.state.status.input_problem or N_("Check that the right microphone is chosen.")
                self._store.dispatch(Noticed("warning", f"The sound check recorded only silence. {cause}"))
            self._store.dispatch(SoundCheckMoved("ready"))
        elif phase in ("before", "after") and self._folder:
            async with spawn("dp.audio.devices.preview", logging.getLogger("dp.audio")) as player:
                await player.send(str(Path(self._folder.name, f"{phase}.wav")))
                async for problem in player.messages(LONGEST_PLAY_S):
                    self._store.dispatch(Noticed("warning", f"Cannot play the sound check: {problem}."))
            self._store.dispatch(SoundCheckMoved("ready"))

    async def _hears_anything(self) -> bool:
        """Waits out the recording, and returns whether the input was ever louder than SILENT_DB."""
        loudest_db = SILENCE_DB
        with anyio.move_on_after(LENGTH_S):
            while True:
                loudest_db = max(loudest_db, self._store.telemetry.input.peak_db)
                await self._store.anything.wait()
        return loudest_db > SILENT_DB

    def _discard(self) -> None:
        if self._folder:
            self._folder.cleanup()
