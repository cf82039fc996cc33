"""From an X11 key event to the first sample of its sound, and the cost of 64 voices with every hold effect."""

import contextlib
import mmap
import os
import random
import struct
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from Xlib import X, display
from Xlib.ext import xtest

from benchmarks.live_audio import cores_kept_awake
from benchmarks.mixer import BLOCK, shares_of_period
from dp.audio.core import lib
from dp.audio.shared_ring import CAPACITY
from dp.audio.soundboard.queue import CONTROL, PressQueue
from dp.state.codec import dump
from dp.state.snapshot import press_queue
from dp.state.soundboard import HOLD_PRESETS, lane_id
from tests.support.jack import JackServer
from tests.support.lanes import Pads, sound_file, steady, with_lanes
from tests.support.product import Product
from tests.support.screen import Screen
from tests.support.sound import RATE, noise
from tests.support.waiting import eventually

PRESSES, D, KICK = 400, 40, lane_id("Kick")


def milliseconds_to_sound(ring, trigger):
    """The receivers' ring says when each block was made. A sample's place in its block is added to that."""
    samples = np.frombuffer(ring, "<f4", offset=192)[::2]
    for _ in range(PRESSES):
        time.sleep(0.012 + random.random() / 200)
        first, asked = struct.unpack_from("<Q", ring)[0], lib.dp_seconds_now()
        trigger()
        sounding = []
        while not len(sounding):
            time.sleep(0.004)
            written, _, origin, block = struct.unpack_from("<QQdI", ring)
            sounding = np.flatnonzero(samples[np.arange(first, written) % CAPACITY])
        yield 1000 * ((origin + first + sounding[0] + block) / RATE - asked)


@contextlib.contextmanager
def keyboard_in_real_time():
    """This thread and Xvfb stand in for a keyboard. Until they have run there is no key event for dp to be late for."""
    stand_ins = [0, *(child.pid for child in psutil.Process().children() if child.name() == "Xvfb")]
    for pid in stand_ins:
        os.sched_setscheduler(pid, os.SCHED_FIFO, os.sched_param(1))
    try:
        yield
    finally:
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))


def latency(folder, block):
    with Product(folder) as product, cores_kept_awake(), JackServer(product.env) as jack:
        jack.start(block=block, realtime=True)
        Screen(product)
        client = product.start_as_wire("--host-api", "JACK", "--input", "none", "--output", "system")
        client.act("set_lane", lane="Kick", sound=sound_file(folder, steady(0.004)))
        client.act("ipc_toggle")
        client.act("keys_toggle")
        eventually(lambda: client.state().status.keys.listening and client.telemetry().hold_depths)
        queue = PressQueue(press_queue(client.state()))
        with Path("/dev/shm", product.env["DP_RING_NAME"]).open("r+b") as file:
            ring = mmap.mmap(file.fileno(), 0)
        with contextlib.closing(display.Display(product.env["DISPLAY"])) as keyboard:

            def press_key():
                for kind in (X.KeyPress, X.KeyRelease):
                    xtest.fake_input(keyboard, kind, D)
                keyboard.flush()

            triggers = {
                "the queue alone": lambda: queue.push(CONTROL, KICK, True),
                "key": press_key,
                "HTTP": lambda: client.act("press_lane", lane="Kick"),
            }
            times = {name: list(milliseconds_to_sound(ring, trigger)) for name, trigger in triggers.items()}
            with keyboard_in_real_time():
                times["key, from a real-time X server"] = list(milliseconds_to_sound(ring, press_key))
    for name, each in times.items():
        median, p95, p99 = np.percentile(each, [50, 95, 99])
        ratio = median / np.median(times["the queue alone"])
        print(
            f"{block} frames, {name}: {median:.1f} ms, p95 {p95:.1f}, p99 {p99:.1f}; {ratio:.2f} times the queue alone"
        )


def load(folder):
    sound, holds = (
        sound_file(folder, noise(10, 0.02)),
        [{"hold": dump(hold) | {"time_ms": 10000}} for hold in HOLD_PRESETS.values()],
    )
    pads, audio = Pads(with_lanes(*[{"sound": sound}] * 8, *holds)), np.zeros((BLOCK, 2), np.float32)
    out = audio.copy()
    idle = np.median(shares_of_period(lambda: pads.core.process(audio, out, BLOCK), 1000))
    for lane in [*range(8, 8 + len(holds)), *[*range(8)] * 8]:
        pads.tap(lane, down=True)
    median, p99 = np.percentile(shares_of_period(lambda: pads.core.process(audio, out, BLOCK), 2000), [50, 99])
    voices = pads.planner.key_rack.readings()["voices"]
    print(
        f"{voices} voices, {len(holds)} effects sweeping: {median:.1%} of the period, p99 {p99:.1%}; "
        f"{median / idle:.1f} times idle"
    )


if __name__ == "__main__":
    for measure in (load, lambda folder: latency(folder, 64), lambda folder: latency(folder, 128)):
        with tempfile.TemporaryDirectory() as scratch:
            measure(Path(scratch))
