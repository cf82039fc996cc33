"""Removes the shared memory of runs that were killed. Windows does that itself, and macOS cannot list it."""

import contextlib
import re
import time
from pathlib import Path

OF_ONE_RUN = re.compile(r"dp-(?:monitor|keys|picture)-[0-9a-f]{16}")
MAPPED_WITHIN_S = 2  # A running dp maps its memory within this time of creating it.


def _mapped() -> set[str]:
    names: set[str] = set()
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            names.update(OF_ONE_RUN.findall((process / "maps").read_text("latin-1")))
    return names


def remove_stale_memory(folder: Path = Path("/dev/shm")) -> None:
    """Removes dp's shared memory that no process has mapped."""
    old = []
    for path in folder.glob("dp-*"):
        with contextlib.suppress(OSError):
            if OF_ONE_RUN.fullmatch(path.name) and path.stat().st_mtime < time.time() - MAPPED_WITHIN_S:
                old.append(path)
    in_use = _mapped() if old else set()
    for path in old:
        if path.name not in in_use:
            with contextlib.suppress(OSError):
                path.unlink()
