"""What the audio thread may not do, and the core's memory safety."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.length import quick_or_full

ROOT = Path(__file__).parents[2]


def run(*words, **env):
    result = subprocess.run(
        words, cwd=ROOT, env=os.environ | env, capture_output=True, text=True, timeout=quick_or_full(230, 1800)
    )
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout.strip()


def test_the_callback_does_not_allocate_lock_or_need_the_gil(tmp_path):
    watchdog = tmp_path / "watchdog.so"
    run("cc", "-O1", "-shared", "-fPIC", Path(__file__).with_name("watchdog.c"), "-o", watchdog)
    assert run(sys.executable, "-m", "tests.audio.watched_run", watchdog, LD_PRELOAD=str(watchdog)) == "2 0"


@pytest.mark.timeout(quick_or_full(240, 2000))
def test_the_core_is_clean_under_the_address_and_undefined_behaviour_sanitizers(tmp_path):
    run("cmake", "-S", ROOT, "-B", tmp_path, "-DDP_SANITIZE=address,undefined,float-cast-overflow", "-DDP_STRICT=ON")
    run("cmake", "--build", tmp_path)
    runtimes = [run("c++", f"-print-file-name={name}") for name in ("libasan.so", "libstdc++.so")]
    report = run(
        sys.executable,
        "-m",
        "tests.audio.sanitized_run",
        DP_CORE_LIBRARY=str(tmp_path / "dp_core.so"),
        LD_PRELOAD=" ".join(runtimes),
        # A stack trace and a long quarantine for each of Python's own objects would be much of the run.
        ASAN_OPTIONS="detect_leaks=0" + quick_or_full(":malloc_context_size=0:quarantine_size_mb=32", ""),
        PYTHONMALLOC="malloc",
    )
    assert report == str(tmp_path / "dp_core.so")
