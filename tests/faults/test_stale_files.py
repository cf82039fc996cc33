import mmap
import os
from pathlib import Path

from dp.audio.stale_memory import remove_stale_memory
from tests.soak.usage import family
from tests.support.waiting import eventually


def test_only_what_a_dead_run_left_is_removed(tmp_path):
    dead, live, new = (tmp_path / f"dp-keys-{os.urandom(8).hex()}" for _ in range(3))
    another = tmp_path / "dp-keys-of-another-program"
    for path in (dead, live, new, another):
        path.write_bytes(b"0")
        os.utime(path, (2**32, 2**32) if path == new else (0, 0))
    with live.open("r+b") as file, mmap.mmap(file.fileno(), 0):
        remove_stale_memory(tmp_path)
    assert set(tmp_path.iterdir()) == {live, new, another}


def test_the_next_start_removes_the_shared_memory_of_a_killed_dp(product):
    product.start("--input", "none", "--monitor", "file:phones.wav").act("keys_toggle")
    left = [Path("/dev/shm", f"dp-{kind}-{product.status.run}") for kind in ("monitor", "keys")]
    eventually(lambda: all(path.exists() for path in left))
    for path in left:
        os.utime(path, (0, 0))
    everyone = [process for processes in family(product.process.pid).values() for process in processes]
    for process in everyone:
        process.suspend()  # So that none can tidy up.
    for process in everyone:
        process.kill()
    eventually(lambda: not any(p.is_running() and p.status() != "zombie" for p in everyone))
    product.start("--input", "none")
    eventually(lambda: not any(path.exists() for path in left))
