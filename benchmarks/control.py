"""Replay speed, memory over a million events, action-to-push with 32 clients, and `dp ctl`."""

import json
import selectors
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from dp.io.formats.replay import state_after
from dp.io.formats.replay_format import ReplayLog, event_line, snapshot_line
from dp.state.events.chain import PluginBypass, SetParameter
from dp.state.events.levels import SetVolume
from dp.state.store import Store
from tests.support.product import Product
from tests.support.rack import fresh_state
from tests.support.raw_websocket import frame, raw_websocket


def show_event(number):
    """Mostly fader moves, as in a real log."""
    if number % 200 == 0:
        return PluginBypass(1)
    if number % 200 < 20:
        return SetParameter(1, "amount", float(number % 100))
    return SetVolume("output", number % 100 / 100)


def replay_and_memory(folder):
    store, path, sizes = Store(fresh_state()), folder / "log.jsonl", []
    with path.open("wb") as file:
        file.write(snapshot_line(store.state, 0, 0))
        for number in range(1, 1_000_001):
            file.write(event_line(store.dispatch(show_event(number), "benchmark")))
            if number in (100_000, 1_000_000):
                sizes.append(psutil.Process().memory_info().rss)
    started = time.process_time()
    assert state_after(ReplayLog(path)) == store.state
    replayed = time.process_time()
    with path.open() as file:
        for line in file:
            json.loads(line)
    ratio = (replayed - started) / (time.process_time() - replayed)
    print(f"replay: {1e6 / (replayed - started):,.0f} events a second, {ratio:.1f} times json.loads alone")
    after_replay = psutil.Process().memory_info().rss
    million, replaying = sizes[1] / sizes[0], after_replay / sizes[0]
    print(f"memory against 100,000 events: {million:.3f} at a million, {replaying:.3f} after replaying")


def push_ms(product, clients):
    """From sending an action until the last client has the new state."""
    links = [raw_websocket(product, "/") for _ in range(clients)]
    with selectors.DefaultSelector() as selector:
        for link in links:
            selector.register(link, selectors.EVENT_READ)
        times = []
        for number in range(1, 1001):
            value, waiting, started = (2 * number - 1) / 2048, set(links), time.perf_counter()
            links[0].sendall(frame("set_volume", target="output", value=value))
            while waiting:
                waiting -= {key.fileobj for key, _ in selector.select() if b"%r" % value in key.fileobj.recv(65536)}
            times.append(1000 * (time.perf_counter() - started))
            time.sleep(0.005)
    for link in links:
        link.close()
    time.sleep(0.3)
    return np.percentile(times, [50, 99])


def median_ms(command):
    def once():
        started = time.perf_counter()
        command()
        return 1000 * (time.perf_counter() - started)

    return np.median([once() for _ in range(15)])


def main():
    with tempfile.TemporaryDirectory() as folder, Product(Path(folder)) as product:
        product.start("--input", "none")
        for clients in (1, 32):
            median, p99 = push_ms(product, clients)
            print(f"action to push with {clients} clients: {median:.1f} ms, p99 {p99:.1f} ms")
        ctl = median_ms(lambda: product.here("ctl", "panic_mute"))
        bare = median_ms(lambda: subprocess.run([sys.executable, "-c", ""], check=True))
        print(f"dp ctl panic_mute: {ctl:.0f} ms, {ctl / bare:.1f} times an empty Python")
        product.stop()
        replay_and_memory(Path(folder))


if __name__ == "__main__":
    main()
