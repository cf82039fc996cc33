"""One dp for each config folder, and which of several takes the external controls."""

import contextlib
import getpass
import hashlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from dp.errors import DpError
from dp.folders import ConfigFolder


class AlreadyRunningError(DpError):
    pass


@contextlib.contextmanager
def _try_lock(path: Path) -> Iterator[bool]:
    """Yields whether the file's lock was free, and holds it. The system drops the lock however the process dies."""
    lock = FileLock(path, timeout=0)
    with contextlib.suppress(Timeout):
        lock.acquire()
    try:
        yield lock.is_locked
    finally:
        lock.release()


@contextlib.contextmanager
def own_folder(folder: ConfigFolder) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        try:
            if (folder.path / "settings.dppreset").exists() and not (folder.path / "settings.json").exists():
                raise DpError(f"{folder.path} is DirectPipe's, and dp never writes there. Use `dp import` on it.")
            folder.path.mkdir(parents=True, exist_ok=True, mode=0o700)
            owned = stack.enter_context(_try_lock(folder.path / "instance.lock"))
        except OSError as error:
            raise DpError(f"Cannot use {folder.path} for settings: {error.strerror}.") from None
        if not owned:
            raise AlreadyRunningError(f"dp is already running on {folder.path}.")
        yield


@contextlib.contextmanager
def claim_controls(folder: ConfigFolder) -> Iterator[bool]:
    """Claims the external controls. Yields True (run audio-only) if this dp is portable and another dp has them."""
    try:
        user = getpass.getuser()
    except (OSError, KeyError):
        user = ""
    name = f"dp-controls-{hashlib.sha256(user.encode(errors='replace')).hexdigest()[:12]}.lock"
    with contextlib.ExitStack() as stack:
        try:
            first = stack.enter_context(_try_lock(Path(tempfile.gettempdir(), name)))
        except OSError:
            first = True
        yield folder.portable and not first
