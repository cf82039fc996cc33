"""The lock-free code under the thread sanitizer."""

import platform
import subprocess
from pathlib import Path

import pytest

from tests.support.length import quick_or_full

NATIVE = Path(__file__).parents[2] / "dp" / "audio" / "native"


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    driver, source = tmp_path_factory.mktemp("threads") / "threads", Path(__file__).with_name("threads.cpp")
    subprocess.run(["c++", "-std=c++17", "-g1", "-fsanitize=thread", f"-I{NATIVE}", source, "-o", driver], check=True)
    # GCC 12's sanitizer cannot start where addresses are randomised widely. Some containers forbid switching that off.
    fixed = ["setarch", platform.machine(), "--addr-no-randomize"]
    prefix = fixed if subprocess.run([*fixed, "true"], capture_output=True).returncode == 0 else []

    def run(part):
        words = [*prefix, driver, part, str(quick_or_full(200, 10_000))]
        return subprocess.run(
            words, env={"TSAN_OPTIONS": "halt_on_error=1"}, capture_output=True, text=True, timeout=200
        )

    return run


@pytest.mark.parametrize("part", ["ring", "swap", "presses", "worker_pool"])
def test_there_is_no_race(drive, part):
    result = drive(part)
    assert (result.returncode, result.stdout.strip()) == (0, part), result.stderr[:5000]


def test_a_planted_race_is_caught(drive):
    assert "ThreadSanitizer: data race" in drive("planted").stderr
