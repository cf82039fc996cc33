"""A lock that makes dp's processes join and leave a JACK server one at a time.

JACK finds a free name and takes it in two steps. Two clients that join at once can get the same one, and with it one
semaphore, which stalls the whole graph. A client that is leaving no longer answers, which holds up one that joins.
"""

import contextlib
import sys
import time
from collections.abc import Iterator
from pathlib import Path

REGISTRY = Path("/dev/shm/jack-shm-registry")  # It exists while a server runs, and JACK never flocks it.
TIMEOUT_S, POLL_S = 4, 0.005  # A process that hangs while it holds the lock must not stop the others.


@contextlib.contextmanager
def jack_lock() -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):
                file, deadline = stack.enter_context(REGISTRY.open("rb")), time.monotonic() + TIMEOUT_S
                while time.monotonic() < deadline:
                    with contextlib.suppress(BlockingIOError):
                        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        break
                    time.sleep(POLL_S)
        yield
