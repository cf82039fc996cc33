"""Three faults that only a clock can judge. Name some of replugs, silence and load to run only those."""

import contextlib
import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.live_audio import live_card, xruns_in
from benchmarks.recovery import seconds_of
from tests.support.jack import JackServer
from tests.support.product import Product
from tests.support.rack import Rack, fresh_state
from tests.support.sound import RATE, silence, speech, tone
from tests.support.waiting import eventually

BLOCK = 256
ON_CARD = ("--host-api", "JACK", "--input", "card", "--output", "card")


@contextlib.contextmanager
def new_product():
    with tempfile.TemporaryDirectory() as home, Product(Path(home)) as product:
        yield product


def replugs(count=20):
    """The microphone is away for 0 to 4 s, so that it returns at every point of dp's waiting."""
    with new_product() as product, JackServer(product.env) as jack:
        card = jack.start(block=BLOCK).card("card", tone(1))
        product.start_as_wire(*ON_CARD)

        def heard():
            eventually(lambda: card.record(0.01)[1].any())

        def reopen():
            product.client.act("select_devices", output="none")
            eventually(lambda: card.peak() == 0)
            return seconds_of(lambda: (product.client.act("select_devices", output="card"), heard()))

        baseline, seconds = np.median([reopen() for _ in range(5)]), []
        for away_s in np.linspace(0, 4, count):
            card.unplug()
            time.sleep(away_s)
            card = jack.card("card", tone(1))
            seconds.append(seconds_of(heard))
        print(
            f"{count} replugs: on air in {np.median(seconds):.2f} s, the slowest in {max(seconds):.2f} s, "
            f"{max(seconds) / baseline:.1f} times choosing a device that is there"
        )


def zeros_and_denormals(minutes=10):
    """Each follows speech, whose tails decay through the denormals."""
    voice = np.resize(speech(0), (10 * RATE, 2))
    core, out = Rack(fresh_state()).core, np.empty((BLOCK, 2), np.float32)

    def share_of_a_core(audio):
        blocks, started = np.split(audio, len(audio) // BLOCK), time.thread_time()
        for block in blocks:
            core.process(block, out, BLOCK)
        return (time.thread_time() - started) * RATE / len(audio)

    for name, audio in {"zeros": silence(10), "denormals": np.sign(voice) * np.float32(1e-40)}.items():
        baseline = np.median([share_of_a_core(voice) for _ in range(3)])
        shares = np.array([share_of_a_core(audio) for _ in range(6 * minutes)])
        print(
            f"{minutes} minutes of {name}: {shares.mean():.1%} of a core, {shares.mean() / baseline:.2f} of speech; "
            f"the dearest 10 s, {shares.max() / baseline:.2f}"
        )


def loaded_cores(seconds=55):
    """dp counts xruns for a minute, so `seconds` must be less."""
    with new_product() as product, live_card(product, BLOCK):
        client = product.start(*ON_CARD)
        unloaded = xruns_in(client, seconds)
        for _ in range(os.cpu_count()):
            product.spawn(sys.executable, "-c", "while True: pass")
        loaded = xruns_in(client, seconds)
        granted = "granted" if client.state().status.stream.realtime else "NOT granted"
        print(
            f"xruns in {seconds} s at {BLOCK} frames: {loaded} with every core loaded, {unloaded} with none; "
            f"real-time priority {granted}"
        )


if __name__ == "__main__":
    parts = {"replugs": replugs, "silence": zeros_and_denormals, "load": loaded_cores}
    for part in sys.argv[1:] or parts:
        parts[part]()
