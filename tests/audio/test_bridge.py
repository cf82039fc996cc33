import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from tests.support.length import quick_or_full
from tests.support.sound import click_db

NATIVE = Path(__file__).parents[2] / "dp" / "audio" / "native"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bridge")
    sources = [Path(__file__).with_name("bridge_simulation.cpp"), NATIVE / "ring.cpp"]
    subprocess.run(["c++", "-std=c++17", "-O2", f"-I{NATIVE}", *sources, "-o", folder / "simulate"], check=True)
    return folder


@pytest.fixture
def simulate(folder):
    def run(seconds, rates=(48000, 48000), ppm=200, jitter_ms=2, stalls=0, audio=True):
        words = [folder / "simulate", seconds, *rates, ppm, jitter_ms, stalls, *[folder / "audio"] * audio]
        worst_ms, interruptions = subprocess.run(list(map(str, words)), capture_output=True, check=True).stdout.split()
        return (
            float(worst_ms),
            int(interruptions),
            np.fromfile(folder / "audio", np.float32) if audio else None,
        )

    return run


def distortion_db(samples, rate):
    """Everything more than 20 Hz from the 1 kHz tone, against the tone, in the worst second."""
    hz, _, power = signal.spectrogram(samples.astype(float), rate, ("kaiser", 20), rate, rate // 2, detrend=False)
    near = np.abs(hz - 1000) <= 20
    return 10 * np.log10((power[~near].sum(axis=0) / power[near].sum(axis=0)).max())


def test_hours_of_drift_and_jitter_stay_on_target_without_a_break(simulate):
    worst_ms, interruptions, _ = simulate(quick_or_full(1, 8) * 3600, audio=False)
    assert worst_ms < 2
    assert interruptions == 0


@pytest.mark.timeout(quick_or_full(240, 1800))
def test_a_tone_has_no_click_or_dip_in_a_long_run_of_drift(folder):
    """Eight hours are 5 GB, so they are judged as they come through a pipe."""
    seconds, (reading, writing) = quick_or_full(40, 8 * 3600) + 2, os.pipe()
    words = [folder / "simulate", seconds, 48000, 48000, 200, 2, 0, f"/dev/fd/{writing}"]
    with subprocess.Popen(list(map(str, words)), pass_fds=[writing]), os.fdopen(reading, "rb") as audio:
        os.close(writing)
        audio.read(4 * 48000)  # It fades in.
        heard = np.zeros(0, np.float32)
        for second in range(1, seconds - 10, 10):
            heard = np.concatenate([heard[-2400:], np.frombuffer(audio.read(4 * 480000), np.float32)])
            assert click_db(heard, level=0.5) < -65, second
            assert np.abs(heard).reshape(-1, 240).max(axis=1).min() > 0.49, second
        audio.read()


@pytest.mark.parametrize(
    ("rates", "ppm"),
    [((48000, 48000), 200), ((44100, 48000), -200), ((96000, 44100), 200), ((16000, 48000), -200)],
)
def test_a_tone_crosses_cleanly(simulate, rates, ppm):
    worst_ms, interruptions, heard = simulate(30, rates, ppm)
    assert (worst_ms < 2, interruptions) == (True, 0)
    assert distortion_db(heard[rates[1] // 10 :], rates[1]) < -90
    assert np.abs(heard).max() == pytest.approx(0.5, abs=0.001)


def test_it_is_back_on_target_within_five_seconds_of_each_of_ten_stalls(simulate):
    assert simulate(72, stalls=10, audio=False)[0] < 2


def test_it_fades_when_the_writer_stalls(simulate):
    _, interruptions, heard = simulate(14, stalls=2)
    assert interruptions == 1
    assert click_db(heard[48000 * 11 :], level=0.5) < -45
