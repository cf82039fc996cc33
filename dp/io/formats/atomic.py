"""Writes that leave the old file or the new one, whenever the process dies."""

import contextlib
import os
import time
from itertools import count
from pathlib import Path

from dp.errors import DpError

READERS_PAUSES_S = (0.01, 0.05, 0.2) if os.name == "nt" else ()


def _replace(partial: Path, path: Path) -> None:
    """Windows refuses while another program has either open, as virus scanners and indexers do for a moment."""
    for pause_s in READERS_PAUSES_S:
        with contextlib.suppress(PermissionError):
            partial.replace(path)
            return
        time.sleep(pause_s)
    partial.replace(path)


def write_atomically(path: Path, data: bytes, mode: int = 0o600) -> None:
    partial = path.with_name(f".{path.name}.part")
    try:
        with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _replace(partial, path)
    except OSError as error:
        with contextlib.suppress(OSError):
            partial.unlink()
        raise DpError(f"Cannot write {path}: {error.strerror}.") from None


def dated_name(folder: Path, prefix: str, suffix: str) -> Path:
    """A name that is not taken, and sorts after earlier ones."""
    stamp = time.strftime("%Y%m%d-%H%M%S")
    names = (folder / f"{prefix}{stamp}{f'_{n:03}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(name for name in names if not name.exists())
