"""What running plugins in their own processes costs: time, memory, dropouts, and the delay of a switch."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pedalboard
import psutil

from benchmarks.live_audio import live_card, xruns_in
from tests.support.product import Product
from tests.support.rack import Rack, after, with_effects
from tests.support.sound import RATE, noise
from tests.support.waiting import eventually

VST3, VST2 = "/usr/lib/vst3/ZamGateX2.vst3", "/usr/lib/vst/ZamGateX2-vst.so"
BLOCK = noise(128 / RATE)


def median_us(work):
    ends = [time.perf_counter()]
    for _ in range(5000):
        work()
        ends.append(time.perf_counter())
    return 1e6 * np.median(np.diff(ends))


def block_us(*paths):
    state, out = with_effects(), np.empty_like(BLOCK)
    for path in paths:
        state = after(state, "add_plugin", path=path)
    with Rack(state) as rack:
        return median_us(lambda: rack.core.process(BLOCK, out, 128))


def switch_ms(client, card):
    """From asking for a preloaded slot until its silence is half way in."""
    heard = card.record(0.2, lambda: client.act("switch_preset_slot", slot=1))[1]
    client.act("switch_preset_slot", slot=0)
    time.sleep(1)
    return np.argmax(heard[:, 0] < heard[0, 0] / 2) / 48


def main():
    plugin, planar = pedalboard.load_plugin(VST3), BLOCK.T.copy()
    direct, empty = median_us(lambda: plugin(planar, RATE, reset=False)), block_us()
    for name, path in (("VST3", VST3), ("VST2", VST2)):
        hosted = block_us(path) - empty
        print(
            f"{name}: {hosted:.0f} us a block, {hosted / direct:.1f} times the {direct:.0f} us of pedalboard in-process"
        )

    with tempfile.TemporaryDirectory() as home, Product(Path(home)) as product, live_card(product, 128) as card:
        client = product.start_as_wire("--host-api", "JACK", "--input", "card", "--output", "card")
        card.play(np.full((RATE, 2), 0.2, np.float32))
        baseline = xruns_in(client, 15)
        for _ in range(5):
            client.act("add_plugin", path=VST3)
        eventually(lambda: len(client.telemetry().effects) == 5)
        print(f"xruns in 15 s at 128 frames: {xruns_in(client, 15)} with five plugins, {baseline} with none")
        hosts = [
            p for p in psutil.Process(product.process.pid).children(True) if "dp.effects.plugins.worker" in p.cmdline()
        ]
        print(f"memory: {np.mean([host.memory_full_info().pss for host in hosts]) / 1e6:.0f} MB a plugin (PSS)")

        client.act("copy_slot", to=1)
        client.act("switch_preset_slot", slot=1)
        client.act("add_effect", kind="gain")
        client.act("set_parameter", index=5, name="gain_db", value=-24)
        client.act("switch_preset_slot", slot=0)
        eventually(lambda: len(client.state().status.plugins) == 10, 60)
        print(f"a preloaded switch is heard after {np.median([switch_ms(client, card) for _ in range(7)]):.0f} ms")


if __name__ == "__main__":
    main()
