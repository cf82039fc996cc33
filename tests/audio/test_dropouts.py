"""Dropouts that the core counts from the timing of its callbacks, in simulated time."""

import random

import pytest

from dp.audio.core import Bus, Core, Ring, ffi, lib
from dp.audio.ports import MARGIN_S, Listener
from tests.support.sound import RATE

PERIODS_AND_BLOCKS = [(64, 64), (256, 256), (480, 256), (480, 64), (768, 256), (1024, 256), (1056, 1024)]


class Driver:
    """Makes each period's callbacks back to back, and up to 1 ms late."""

    def __init__(self, period, block, ppm=0):
        self.core, self.period, self.block, self.ppm = Core(RATE, 0, 0), period, block, ppm
        self.due, self.now, self.owed, self.chance, self.flag = 100.0, 0, 0, random.Random(1), False
        self.each_period = lambda: None

    def run(self, seconds):
        end = self.due + seconds
        while self.due < end:
            self.now = max(self.now, self.due + self.chance.random() / 1000)
            self.each_period()
            self.owed += self.period
            while self.owed > 0:
                lib.dp_core_process_live(self.core.pointer, ffi.NULL, ffi.NULL, self.block, self.now, self.flag)
                self.owed, self.flag = self.owed - self.block, False
            self.due += self.period / RATE * (1 + self.ppm / 1e6)
        return self.core.statistics().xruns


@pytest.mark.parametrize("ppm", [500, -500])
@pytest.mark.parametrize(("period", "block"), PERIODS_AND_BLOCKS)
def test_bursts_jitter_and_drift_are_no_dropouts(period, block, ppm):
    assert Driver(period, block, ppm).run(40) == 0


@pytest.mark.parametrize("flagged", [False, True])
@pytest.mark.parametrize(("period", "block"), PERIODS_AND_BLOCKS)
def test_each_loss_counts_once_whether_or_not_it_is_flagged(period, block, flagged):
    driver = Driver(period, block)
    driver.run(3)
    for losses, seconds in enumerate([max(0.003, period / RATE), 0.05, 2], 1):
        driver.due += seconds
        driver.flag = flagged
        assert driver.run(2) == losses


def test_a_stream_that_is_always_a_little_too_slow_keeps_counting():
    assert Driver(64, 64, ppm=100_000).run(10) >= 5


def test_lateness_that_is_made_up_for_is_no_dropout():
    driver = Driver(480, 256)
    driver.run(2)
    driver.now += 0.06
    assert driver.run(2) == 0


def test_a_change_of_block_is_no_dropout():
    driver = Driver(256, 256)
    for block in (256, 2048, 64, 1024, 256):
        driver.period = driver.block = block
        assert driver.run(45 if block == 256 else 2) == 0


@pytest.mark.parametrize("flagged", [False, True])
def test_a_stall_that_also_interrupts_bridges_counts_once(flagged):
    driver, ring, written = Driver(480, 480), Ring(RATE, 16384), 0
    driver.core.submit([Listener(RATE, ring.memory).on(Bus(), MARGIN_S) for _ in range(2)])

    def write():
        nonlocal written
        while (due := 100 + written / RATE) <= driver.now:
            ring.push_timed(bytes(8 * 480), due)
            written += 480

    driver.each_period = write
    assert driver.run(2) == 0
    driver.due += 0.08
    driver.flag = flagged
    assert driver.run(2) == 1
