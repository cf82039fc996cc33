import json
import math
import os
import subprocess
from pathlib import Path
from types import SimpleNamespace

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


def command(folder, **settings):
    return [folder / "simulate", *(f"{name}={value}" for name, value in settings.items())]


@pytest.fixture
def simulate(folder):
    def run(audio=False, **settings):
        words = command(folder, audio=folder / "audio" if audio else "", **settings)
        figures = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
        return SimpleNamespace(**figures, heard=np.fromfile(folder / "audio", np.float32) if audio else None)

    return run


def distortion_db(samples, rate):
    """Everything more than 20 Hz from the 1 kHz tone, against the tone, in the worst second."""
    hz, _, power = signal.spectrogram(samples.astype(float), rate, ("kaiser", 20), rate, rate // 2, detrend=False)
    near = np.abs(hz - 1000) <= 20
    return 10 * np.log10((power[~near].sum(axis=0) / power[near].sum(axis=0)).max())


def test_hours_of_drift_and_jitter_stay_on_target_without_a_break(simulate):
    run = simulate(seconds=quick_or_full(1, 8) * 3600)
    assert run.off_target_ms < 2
    assert (run.dips, run.interruptions) == (0, 0)
    assert run.past_backlog_ms <= 0


@pytest.mark.timeout(quick_or_full(240, 1800))
def test_a_tone_has_no_click_or_dip_in_a_long_run_of_drift(folder):
    """Eight hours are 5 GB, so they are judged as they come through a pipe."""
    seconds, (reading, writing) = quick_or_full(40, 8 * 3600) + 2, os.pipe()
    words = command(folder, seconds=seconds, audio=f"/dev/fd/{writing}")
    with subprocess.Popen(words, pass_fds=[writing]), os.fdopen(reading, "rb") as audio:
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
    run = simulate(writer_rate=rates[0], reader_rate=rates[1], ppm=ppm, audio=True)
    assert (run.off_target_ms < 2, run.interruptions) == (True, 0)
    assert distortion_db(run.heard[rates[1] // 4 :], rates[1]) < -90
    assert np.abs(run.heard).max() == pytest.approx(0.5, abs=0.001)


def test_it_is_back_on_target_within_five_seconds_of_each_of_ten_stalls(simulate):
    run = simulate(seconds=72, stalls=10)
    assert run.off_target_ms < 2
    assert run.delay_ms < simulate().delay_ms + 1, "a stall was learnt as jitter"
    assert run.past_backlog_ms <= 0


def test_it_fades_when_the_writer_stalls(simulate):
    run = simulate(seconds=14, stalls=2, audio=True)
    assert run.interruptions == 1
    assert click_db(run.heard[48000 * 11 :], level=0.5) < -45


def drivers(period, writer_block, reader_block):
    blocks = {"writer_block": writer_block, "reader_block": reader_block}
    return {"writer_period": period, "reader_period": period, **blocks, "jitter_ms": 1}


def least_delay_ms(period, *blocks):
    """Each side needs a period and the most that can be left over from one. The resampler and the fade need 106."""
    return (sum((period or block) + block - math.gcd(period, block) for block in blocks) + 106) / 48


@pytest.mark.parametrize("ppm", [200, -200])
@pytest.mark.parametrize(
    "row",
    [
        (0, 256, 256),
        (480, 256, 256),  # Shared WASAPI.
        (480, 256, 128),  # Its monitor.
        (768, 256, 256),  # Exclusive WASAPI.
        (512, 256, 256),  # Core Audio.
        (1024, 256, 256),
        (480, 480, 480),
        (441, 256, 256),
        (1056, 1024, 1024),  # The pattern takes 0.7 s to repeat.
        (1200, 256, 512),  # OBS on PulseAudio.
    ],
    ids=str,
)
def test_bursts_never_run_it_dry_at_any_phase_and_cost_the_least_delay(simulate, row, ppm):
    run = simulate(**drivers(*row), ppm=ppm, phases=20, seconds=20)
    assert (run.dips, run.interruptions) == (0, 0)
    assert run.delay_ms < least_delay_ms(*row) + 4  # The margin, the writer's jitter and 1 ms.
    assert run.past_backlog_ms <= 0


def test_a_tone_crosses_bursts_cleanly(simulate):
    heard = simulate(**drivers(480, 256, 128), audio=True).heard[48000 // 4 :]
    assert distortion_db(heard, 48000) < -90
    assert np.abs(heard[: len(heard) // 240 * 240]).reshape(-1, 240).max(axis=1).min() > 0.49


@pytest.mark.parametrize("side", ["writer", "reader"])
@pytest.mark.parametrize(("before", "after"), [(256, 1024), (256, 2048), (1024, 256), (256, 64)])
def test_a_change_of_block_costs_one_dip_if_it_grows_and_none_if_it_shrinks(simulate, side, before, after):
    change = {f"{side}_block": before, f"{side}_other_block": after, "from": 5, "until": 99}
    run = simulate(**drivers(0, 256, 256) | change, phases=10, seconds=60)
    assert run.dips == run.interruptions == (after > before)
    assert run.delay_ms < least_delay_ms(0, 256, after) + 4
    assert run.past_backlog_ms <= 0


@pytest.mark.parametrize(
    "trouble", [{"writer_other_block": 2048}, {"reader_other_block": 2048}, {"other_jitter_ms": 15}], ids=str
)
def test_the_delay_rises_with_trouble_and_comes_back_down_without_a_dip(simulate, trouble):
    settings = drivers(0, 256, 256) | trouble | {"from": 5, "until": 15, "phases": 10}
    early, whole = simulate(**settings, seconds=8), simulate(**settings, seconds=80)
    assert whole.dips == early.dips <= 3
    assert whole.most_delay_ms > least_delay_ms(0, 256, 256) + 14
    assert whole.delay_ms < least_delay_ms(0, 256, 256) + 4
    assert whole.past_backlog_ms <= 0
