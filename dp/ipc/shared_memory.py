"""Named memory that only this user's processes can share."""

import contextlib
import mmap
import os
import sys

if sys.platform == "win32":

    def attach(name: str, size: int, create: bool = False) -> tuple[mmap.mmap, object]:
        # A mapping lives while anyone holds it, so whoever comes first creates it.
        return mmap.mmap(-1, size, tagname=f"Local\\{name}"), None

    def remove(name: str) -> None:
        pass

else:
    # multiprocessing.shared_memory would start a tracker process, and unlink what others still use.
    import _posixshmem

    def attach(name: str, size: int, create: bool = False) -> tuple[mmap.mmap, object]:
        """Returns the memory, and an identity that tells it from later memory of the same name."""
        descriptor = _posixshmem.shm_open(f"/{name}", os.O_RDWR | os.O_CREAT * create, 0o600)
        try:
            status = os.fstat(descriptor)
            if status.st_uid != os.geteuid():
                raise PermissionError(0, "it belongs to another user")
            if create and status.st_size < size:
                os.ftruncate(descriptor, size)
            return mmap.mmap(descriptor, max(status.st_size, size * create)), status.st_ino
        finally:
            os.close(descriptor)

    def remove(name: str) -> None:
        with contextlib.suppress(OSError):
            _posixshmem.shm_unlink(f"/{name}")
