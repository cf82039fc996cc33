"""dp.log: what happened, for people. The replay log is the one for machines."""

import contextlib
import logging
import logging.handlers
import queue
from collections.abc import Iterator
from pathlib import Path

from dp.state.event import Action
from dp.state.store import Entry, Store

LARGEST, OLD_FILES = 2**20, 3
LEVELS = {logging.DEBUG: "AUD", logging.INFO: "INF", logging.WARNING: "WRN"}
NOTICE_LEVELS = {"info": logging.INFO, "warning": logging.WARNING, "error": logging.ERROR}

root = logging.getLogger("dp")


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        category = record.name.removeprefix("dp.").split(".")[0].upper()
        # Indent continuation lines, so that user text cannot forge an entry.
        text = super().format(record).replace("\n", "\n    ")
        return f"{self.formatTime(record)} {LEVELS.get(record.levelno, 'ERR')} [{category}] {text}"


def _set_audit(audit: bool) -> None:
    root.setLevel(logging.DEBUG if audit else logging.INFO)


def _note(entry: Entry) -> None:
    event, before, after = entry.event, entry.before, entry.after
    if after.preferences is not before.preferences:
        _set_audit(after.preferences.audit)
    if after.status.notices is not before.status.notices:
        for notice in after.status.notices:
            if notice.id >= before.next_id:
                root.getChild("audio" if entry.source == "engine" else "app").log(
                    NOTICE_LEVELS[notice.level], "%s", notice.text
                )
    # Faders and facts come too often for anything but an audit.
    level = logging.INFO if isinstance(event, Action) and not event.gesture() else logging.DEBUG
    if root.isEnabledFor(level):
        outcome = f": {entry.reason}" if entry.reason else ""
        params = {key: value for key, value in event.params().items() if value is not None}
        root.getChild("action").log(level, "%s %.300s from %s%s", event.type, params, entry.source, outcome)


@contextlib.contextmanager
def app_log(path: Path, store: Store) -> Iterator[None]:
    """Logs the store's events and all log records to `path`, on a thread so that a slow disk holds up nothing."""
    file = logging.handlers.RotatingFileHandler(path, "a", LARGEST, OLD_FILES, "utf-8", True, "backslashreplace")
    file.setFormatter(_Formatter())
    records: queue.Queue[logging.LogRecord] = queue.Queue(10000)
    handler, writer = logging.handlers.QueueHandler(records), logging.handlers.QueueListener(records, file)
    logging.raiseExceptions = False  # A full disk or queue loses lines, quietly.
    _set_audit(store.state.preferences.audit)
    logging.getLogger().addHandler(handler)
    writer.start()
    try:
        with store.listening(_note):
            yield
    finally:
        logging.getLogger().removeHandler(handler)
        with contextlib.suppress(queue.Full):
            writer.stop()
        file.close()


def last_lines(path: Path, count: int = 1000) -> list[str]:
    try:
        return path.read_text(encoding="utf-8", errors="replace").splitlines()[-count:]
    except OSError:
        return []
