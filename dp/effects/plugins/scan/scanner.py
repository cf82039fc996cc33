"""Finds out what each plugin file is, in a process that may crash or hang."""

import queue
from pathlib import Path

from attrs import frozen

from dp.effects.plugins.scan.folders import FORMATS
from dp.ipc.threaded_child import ThreadedChild
from dp.state.effect import KnownPlugin

TIMEOUT_S = 30


@frozen
class Scanned:
    path: str
    modified: float
    plugins: tuple[KnownPlugin, ...] = ()
    problem: str = ""  # Why the scan failed. A file with a problem is on the blocklist.


def modified(path: Path) -> float:
    """Returns the newest modification time of a plugin's file, or of a bundle and its binaries.

    A bundle folder's own time does not change when its binary is replaced.
    """
    try:
        return max(part.stat().st_mtime for part in (path, *path.glob("Contents/*/*")))
    except OSError:
        return 0.0


def examine(path: Path, timeout_s: float = TIMEOUT_S) -> Scanned:
    host = ThreadedChild({"type": "describe", "path": str(path)}, name=path.name)
    try:
        answer = host.inbox.get(timeout=timeout_s)
    except queue.Empty:
        return Scanned(str(path), modified(path), problem=f"{path.name} did not load within {timeout_s:g} s.")
    finally:
        host.kill()
    if "plugins" not in answer:
        what = f"did not load: {answer['cause']}" if "cause" in answer else "crashed as it loaded"
        return Scanned(str(path), modified(path), problem=f"{path.name} {what}.")
    form = FORMATS[path.suffix.lower()]
    return Scanned(
        str(path),
        modified(path),
        tuple(KnownPlugin(str(path), name, vendor, form) for name, vendor in answer["plugins"]),
    )
