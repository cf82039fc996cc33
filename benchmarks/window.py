"""What the Live page costs when it is drawn in software, beside the same dp with no window."""

import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
import soundfile

from benchmarks.live_audio import live_card, xruns_in
from tests.support.product import Product
from tests.support.screen import Screen
from tests.support.sound import RATE, speech
from tests.support.sound_servers import PipeWireDesktop
from tests.support.waiting import eventually

BLOCK, SECONDS = 256, 10


def cost(product):
    """Of all of dp's processes: percent of a core, MB (PSS), and dropouts."""
    time.sleep(4)
    processes = [control := psutil.Process(product.process.pid), *control.children(recursive=True)]
    for process in processes:
        process.cpu_percent()
    dropouts = xruns_in(product.client, SECONDS)
    load = sum(process.cpu_percent() for process in processes)
    return load, sum(process.memory_full_info().pss for process in processes) / 1e6, dropouts


def start_on_pipewire(product):
    """A microphone that hears speech, into a chat that listens to dp Microphone."""
    desktop = product.enter_context(PipeWireDesktop(product, "pipewire-backports")).start()
    desktop.plug_microphone("yeti", "Blue Yeti")
    soundfile.write(room := product.home / "room.wav", np.tile(speech()[:, 0], 40), RATE)
    desktop.spawn("pw-play", "--target=0", "-P", "{ node.name=air }", room)
    desktop.link("air:output_MONO", "yeti:input_MONO")
    product.start("--input", "Blue Yeti", "--block", BLOCK).act("virtual_microphone", enabled=True)
    desktop.listen(eventually(lambda: desktop.sources().get("dp Microphone")))


def start_on_jack(product):
    """The demo voice, which also loads the file reader, into a sound card."""
    product.enter_context(live_card(product, BLOCK))
    product.start("--host-api", "JACK", "--input", "demo", "--output", "card")


def measure(start):
    with tempfile.TemporaryDirectory() as home, Product(Path(home)) as product:
        screen = Screen(product)
        start(product)
        client = product.client
        client.act("set_preferences", welcomed=True)
        results = {"no window": cost(product)}
        client.act("show_window")
        eventually(lambda: client.state().status.watchers)
        window = ("search", "--class", "^dp$")
        screen.xdotool(*window, "windowfocus")
        results["focused"] = cost(product)
        screen.xdotool("windowfocus", screen.xdotool("search", "--maxdepth", 0, "").strip())
        results["without the focus"] = cost(product)
        screen.xdotool(*window, "windowunmap")
        results["hidden"] = cost(product)
    base_load, base_memory, _ = results["no window"]
    for name, (load, memory, dropouts) in results.items():
        print(
            f"{name:18} {load:5.1f}% of a core ({load / base_load:.1f} times), "
            f"{memory:.0f} MB ({memory / base_memory:.2f} times), {dropouts} dropouts in {SECONDS} s"
        )


def main():
    for system, start in (("PipeWire", start_on_pipewire), ("JACK", start_on_jack)):
        print(system)
        measure(start)


if __name__ == "__main__":
    main()
