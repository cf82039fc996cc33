"""Tries an installed wheel with no sound card and nothing but dp's own dependencies: `python smoke.py`."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

RATE, TIMEOUT_S = 48000, 60
DP = [sys.executable, "-P", "-m", "dp"]


def dp(*words: str | Path) -> str:
    return subprocess.run([*DP, *words], check=True, stdout=subprocess.PIPE, text=True, timeout=600).stdout


def peak(path: Path) -> float:
    try:
        return float(np.abs(soundfile.read(path)[0]).max(initial=0))
    except soundfile.SoundFileError:
        return 0.0


def process_a_file(folder: Path) -> None:
    tone = 0.2 * np.sin(2 * np.pi * 220 * np.arange(2 * RATE) / RATE)
    soundfile.write(folder / "in.wav", tone, RATE)
    dp("process", folder / "in.wav", folder / "out.wav", "--preset", "podcast", "--config-dir", folder / "offline")
    assert soundfile.info(folder / "out.wav").frames >= len(tone)
    assert 0 < peak(folder / "out.wav") <= 1


def run_live(folder: Path, loop: str) -> None:
    config, heard = ("--config-dir", folder / loop), folder / f"{loop}.wav"
    devices = "--input", "demo", "--output", f"file:{heard}"
    running = subprocess.Popen([*DP, "run", "--headless", "--loop", loop, *devices, *config])
    try:
        deadline = time.monotonic() + TIMEOUT_S
        # The audio starts before the API does.
        while peak(heard) < 0.01 or subprocess.run([*DP, "status", *config], capture_output=True).returncode:
            assert running.poll() is None, "dp ended"
            assert time.monotonic() < deadline, "dp played nothing, or does not answer"
            time.sleep(0.2)
        dp("ctl", "quit", *config)
        assert running.wait(TIMEOUT_S) == 0
    finally:
        running.kill()
        running.wait()


def load_the_receiver(folder: Path) -> None:
    """dp's own plugin host opens it, which also tries that host's process."""
    from dp.effects.plugins.scan.folders import VST2_ENDING
    from dp.effects.plugins.scan.scanner import examine

    dp("receiver", "install", "--to", folder / "plugins")
    for ending in (VST2_ENDING, ".vst3"):
        found = examine(folder / "plugins" / f"dp-receiver{ending}")
        assert [plugin.name for plugin in found.plugins] == ["dp Receiver"], found


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        process_a_file(Path(name))
        for loop in ("asyncio", "trio"):
            run_live(Path(name), loop)
        load_the_receiver(Path(name))
    print("The wheel works.")
