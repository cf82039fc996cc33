"""Writes the replay log of a run, in parts that each stand alone."""

import contextlib
from pathlib import Path
from typing import BinaryIO

import anyio

from dp.io.formats.atomic import dated_name
from dp.io.formats.replay_format import event_line, snapshot_line
from dp.state.events.notices import Noticed
from dp.state.store import Entry, Store

LARGEST_PART, LARGEST_TOTAL, MOST_PARTS = 8 * 2**20, 64 * 2**20, 200
BATCH_S, MOST_WAITING = 0.1, 20000


class ReplayWriter:
    def __init__(self, folder: Path, store: Store, largest_part: int = LARGEST_PART) -> None:
        self._folder, self._store, self._largest_part = folder, store, largest_part
        self._file: BinaryIO | None = None
        self._waiting: list[Entry] = []
        self._seq = self._room = 0

    def take(self, entry: Entry) -> None:
        """A store listener. If the disk falls far behind, events are dropped and a new part begins."""
        if len(self._waiting) >= MOST_WAITING:
            self._waiting.clear()
        self._waiting.append(entry)

    async def run(self) -> None:
        failed = False
        try:
            while True:
                while not self._waiting:
                    await self._store.changed.wait()
                await anyio.sleep(BATCH_S)
                try:
                    await anyio.to_thread.run_sync(self._write, self._batch())
                except OSError as error:
                    self._close()
                    if not failed:
                        self._store.dispatch(Noticed("warning", f"Cannot write the replay log: {error.strerror}."))
                    failed = True
        finally:
            with contextlib.suppress(OSError):
                self._write(self._batch())
            self._close()

    def _batch(self) -> list[Entry]:
        batch, self._waiting = self._waiting, []
        return batch

    def _write(self, entries: list[Entry]) -> None:
        for entry in entries:
            if not self._file or self._room <= 0 or entry.seq != self._seq + 1:
                self._file = self._begin_part(entry)
            self._room -= self._file.write(event_line(entry))
            self._seq = entry.seq
        if self._file:
            self._file.flush()

    def _begin_part(self, first: Entry) -> BinaryIO:
        self._close()
        self._folder.mkdir(exist_ok=True)
        self._prune()
        file = dated_name(self._folder, "run-", ".jsonl").open("xb")
        file.write(snapshot_line(first.before, first.seq - 1, first.event.at))
        self._room = self._largest_part
        return file

    def _prune(self) -> None:
        total = self._largest_part
        for count, part in enumerate(sorted(self._folder.glob("run-*.jsonl"), reverse=True), 2):
            total += part.stat().st_size
            if total > LARGEST_TOTAL or count > MOST_PARTS:
                part.unlink()

    def _close(self) -> None:
        if self._file:
            with contextlib.suppress(OSError):
                self._file.close()
            self._file = None
