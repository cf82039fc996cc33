"""Dropouts with the window open and without, and what the window costs while hidden."""

import tempfile
import time
from pathlib import Path

from benchmarks.live_audio import live_card, xruns_in
from tests.support.product import Product
from tests.support.screen import Screen
from tests.support.waiting import eventually


def load_percent(process):
    time.sleep(2)
    return process.cpu_percent(10)


def main():
    with tempfile.TemporaryDirectory() as home, Product(Path(home)) as product, live_card(product, 256):
        screen = Screen(product)
        client = product.start("--host-api", "JACK", "--input", "card", "--output", "card")
        client.act("set_preferences", welcomed=True)
        without = xruns_in(client, 20)
        client.act("show_window")
        eventually(lambda: client.state().status.watchers)
        print(f"xruns in 20 s at 256 frames: {xruns_in(client, 20)} with the window, {without} without")
        window = product.child("dp.ui_kivy")
        shown = load_percent(window)
        screen.xdotool("search", "--class", "^dp$", "windowunmap")
        hidden = load_percent(window)
        print(f"window: {hidden:.1f}% of a core hidden, {hidden / shown:.3f} of the {shown:.0f}% shown")


if __name__ == "__main__":
    main()
