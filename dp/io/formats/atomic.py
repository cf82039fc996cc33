"""Writes that leave the old file or the new one, whenever the process dies."""

import contextlib
import glob
import os
import re
import time
from pathlib import Path

from dp.errors import DpError

READERS_PAUSES_S = (0.01, 0.05, 0.2) if os.name == "nt" else ()


def _replace(partial: Path, path: Path) -> None:
    """Renames with retries: Windows refuses while a virus scanner or an indexer has either file open."""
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
    """An unused name that sorts after every earlier one, even if some of those have been deleted."""
    stem = f"{prefix}{time.strftime('%Y%m%d-%H%M%S')}"
    pattern = re.compile(rf"{re.escape(stem)}(?:_([0-9]+))?{re.escape(suffix)}")
    same_second = filter(None, (pattern.fullmatch(path.name) for path in folder.glob(f"{glob.escape(stem)}*")))
    number = 1 + max((int(found[1] or 1) for found in same_second), default=0)
    return folder / f"{stem}{f'_{number:03}' if number > 1 else ''}{suffix}"
