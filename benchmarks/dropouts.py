"""JACK's xruns with the Auto chain, against a C client that only copies. They take turns on one server."""

import contextlib
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.live_audio import cores_kept_awake
from tests.support.jack import JackServer
from tests.support.product import Product

TURNS, TURN_S = 12, 5


class JackClient(subprocess.Popen):
    def __init__(self, program, env, *arguments):
        super().__init__([program, *arguments], env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.xruns()  # It answers once it is running.

    def xruns(self):
        self.stdin.write(b"\n")
        return int(self.stdout.readline())

    def xruns_in_a_turn(self):
        time.sleep(1)
        before = self.xruns()
        time.sleep(TURN_S)
        return self.xruns() - before


def take_turns(product, program, block):
    bare, auto = [], []
    with JackServer(product.env).start(block=block, realtime=True), JackClient(program, product.env, "card") as card:
        for _ in range(TURNS):
            with JackClient(program, product.env, "wire", "card"):
                bare.append(card.xruns_in_a_turn())
            product.start("--host-api", "JACK", "--input", "card", "--output", "card")
            auto.append(card.xruns_in_a_turn())
            product.stop()
    return bare, auto


def summary(counts):
    return f"{15 * np.mean(counts) / TURN_S:.0f} in 15 s, {counts.count(0)} of {TURNS} turns clean"


def main():
    with tempfile.TemporaryDirectory() as home, Product(Path(home)) as product:
        program = Path(home, "jack_client")
        subprocess.run(["cc", "-O2", Path(__file__).with_name("jack_client.c"), "-ljack", "-o", program], check=True)
        for cores, keeping in {"cores may sleep": contextlib.nullcontext, "cores awake": cores_kept_awake}.items():
            for block in (128, 64):
                with keeping():
                    bare, auto = take_turns(product, program, block)
                ratio = f"{sum(auto) / sum(bare):.2f} of" if any(bare) else f"{sum(auto)} more than"
                print(f"{block} frames, {cores}: Auto has {ratio} the bare client's xruns")
                print(f"  bare: {summary(bare)} {bare}\n  Auto: {summary(auto)} {auto}", flush=True)


if __name__ == "__main__":
    main()
