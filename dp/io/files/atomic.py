"""Writes that leave the old file or the new one, whenever the process dies."""

import contextlib
import os
import time
from itertools import count
from pathlib import Path

from dp.errors import DpError


def write_atomically(path: Path, data: bytes, mode: int = 0o600) -> None:
    partial = path.with_name(f".{path.name}.part")
    try:
        with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            partial.unlink()
        raise DpError(f"Cannot write {path}: {error.strerror}.") from None


def dated_name(folder: Path, prefix: str, suffix: str) -> Path:
    """A name that is not taken, and sorts after earlier ones."""
    stamp = time.strftime("%Y%m%d-%H%M%S")
    names = (folder / f"{prefix}{stamp}{f'_{n:03}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(name for name in names if not name.exists())
