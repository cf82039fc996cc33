"""From a key press or a MIDI message to silence at the output, at 128 frames, calm and under an API flood."""

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from Xlib import XK, X, display
from Xlib.ext import xtest

from benchmarks.live_audio import cores_kept_awake
from tests.support.controller import Controller
from tests.support.jack import JackServer
from tests.support.product import Product
from tests.support.screen import Screen
from tests.support.waiting import eventually

FLOOD = """
import json, sys, time
from websockets.sync.client import connect
with connect(f"ws://127.0.0.1:{sys.argv[1]}", proxy=None, max_queue=None) as link:
    for step in range(100000):
        params = {"target": "monitor", "value": step % 100 / 100}
        link.send(json.dumps({"type": "action", "action": "set_volume", "params": params}))
        time.sleep(0.0018)
"""


def milliseconds_to_silence(client, card, trigger):
    times = []
    for _ in range(25):
        client.act("panic_mute", muted=False)
        time.sleep(0.15)
        times.append(np.argmax(card.record(0.15, trigger)[1][:, 0] == 0) / 48)
    return np.percentile(times, [50, 95])


def main():
    with contextlib.ExitStack() as stack:
        product = stack.enter_context(Product(Path(stack.enter_context(tempfile.TemporaryDirectory()))))
        stack.enter_context(cores_kept_awake())
        jack = stack.enter_context(JackServer(product.env)).start(block=128, realtime=True)
        card, desk = jack.card("card", np.full((128, 2), 0.2, np.float32)), stack.enter_context(Controller(jack))
        Screen(product)
        client = product.start_as_wire("--host-api", "JACK", "--input", "card", "--output", "card")
        client.act("bind_midi", binding={"message": "note", "number": 1, "action": "panic_mute"})
        eventually(lambda: (status := client.state().status).midi.inputs and status.hotkeys.active)
        keyboard = display.Display(product.env["DISPLAY"])

        def press_keys():
            codes = [keyboard.keysym_to_keycode(XK.string_to_keysym(name)) for name in ("Control_L", "Shift_L", "m")]
            for kind in (X.KeyPress, X.KeyRelease):
                for code in codes:
                    xtest.fake_input(keyboard, kind, code)
            keyboard.sync()

        triggers = {"HTTP": lambda: client.act("panic_mute"), "key": press_keys, "MIDI": lambda: desk.send(0x90, 1, 99)}
        for weather in ("calm", "flood"):
            if weather == "flood":
                product.spawn(sys.executable, "-c", FLOOD, product.status.websocket_port, stderr=subprocess.DEVNULL)
            results = {name: milliseconds_to_silence(client, card, trigger) for name, trigger in triggers.items()}
            for name, (median, p95) in results.items():
                print(
                    f"{weather}, {name}: {median:.1f} ms, p95 {p95:.1f} ms; {median / results['HTTP'][0]:.2f} of HTTP"
                )


if __name__ == "__main__":
    main()
