"""How soon audio is back after a kill or a replug, and what dp costs while it waits or is muted."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from tests.support.jack import JackServer
from tests.support.product import DP, Product
from tests.support.sound import RATE, noise
from tests.support.waiting import eventually

BLOCK = 256


def seconds_of(action):
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def load_percent(product, seconds=8):
    control = psutil.Process(product.process.pid)

    def used():
        return sum(sum(process.cpu_times()[:2]) for process in [control, *control.children(recursive=True)])

    time.sleep(2)
    before = used()
    time.sleep(seconds)
    return 100 * (used() - before) / seconds


def main():
    bare = statistics.median(seconds_of(lambda: subprocess.run([sys.executable, "-c", ""])) for _ in range(9))
    with (
        tempfile.TemporaryDirectory() as home,
        Product(Path(home)) as product,
        JackServer(product.env) as jack,
    ):
        card = jack.start(block=BLOCK).card("card", noise(1, 0.01))
        client = product.start("--host-api", "JACK", "--input", "card", "--output", "card")
        live = load_percent(product)
        client.act("input_mute_toggle")
        print(f"muted: {(muted := load_percent(product)):.1f}% of a core, {muted / live:.2f} of live")
        client.act("input_mute_toggle")
        client.act("switch_preset_slot", slot=0)

        def heard():
            eventually(lambda: card.peak() > 0)

        def silent_blocks():
            return card.frames // BLOCK - card.sounding(0)

        def kill():
            before = silent_blocks()
            product.child("dp.audio.engine").kill()
            # JACK stalls for most of the gap, and polling the level can miss the rest. The count can be one off.
            eventually(lambda: silent_blocks() > before + 2)
            heard()

        heard()
        back = statistics.median(time.sleep(5) or seconds_of(kill) for _ in range(3))
        print(f"killed engine: on air in {back:.2f} s, {back / bare:.0f} times an empty Python's start")

        product.stop()

        def seconds_to_audio():
            eventually(lambda: card.peak() == 0)
            started, process = time.perf_counter(), product.spawn(DP, "--headless", "--config-dir", product.config)
            while not card.record(0.01)[1].any():
                pass
            seconds = time.perf_counter() - started
            process.terminate()
            process.wait()
            return seconds

        start = statistics.median(seconds_to_audio() for _ in range(5))
        print(f"start: on air in {start:.2f} s, {start / bare:.0f} times an empty Python's start")
        start = seconds_of(lambda: (product.start(wait_for_audio=False), heard()))
        print(f"start: on air and answering in {start:.2f} s, {start / bare:.0f} times an empty Python's start")

        card.unplug()
        time.sleep(30)
        print(f"no device: {(idle := load_percent(product, 60)):.1f}% of a core, {idle / live:.2f} of live")
        card = jack.card("card", np.ones((RATE, 2), np.float32) / 10)
        print(f"replugged: on air in {seconds_of(heard):.2f} s")


if __name__ == "__main__":
    main()
