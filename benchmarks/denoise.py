"""A 10 ms hop of Noise Removal, against DeepFilterNet3's own library. Times are the thread's CPU time."""

import time

import numpy as np

from dp.audio.core import ffi, lib
from dp.effects.noise_removal import DEEP_FILTER, RNNOISE
from tests.support.models import HOP, Reference, with_deep_filter
from tests.support.rack import Rack, with_effects
from tests.support.sound import RATE, fan, speech

HOPS, TURNS, PAUSE_S = 600, 10, 0.009


def noise_removal(**values):
    rack = Rack(with_deep_filter(with_effects("noise_removal", **values)), block=HOP)
    out = np.empty((HOP, 2), np.float32)
    return lambda hop: rack.core.process(hop, out, HOP)


def median_microseconds(cases, hops, pause_s):
    """The cases take turns, so that a busy spell of the machine slows them all."""
    times = {name: [] for name in cases}
    for turn in np.split(hops, TURNS):
        for name, process in cases.items():
            for hop in turn:
                if pause_s:
                    time.sleep(pause_s)
                start = time.thread_time()
                process(hop)
                times[name].append(time.thread_time() - start)
    return {name: 1e6 * np.median(seconds) for name, seconds in times.items()}


def main():
    voice = speech(0)[: HOPS * HOP]
    hops = (voice + fan(len(voice) / RATE, 0.01)).reshape(HOPS, HOP, 2)
    reference = Reference()
    cases = {
        "DeepFilterNet3's library": lambda hop: reference.process(hop[:, 0]),
        "dp, DeepFilterNet3 at 40 ms": noise_removal(model=DEEP_FILTER, delay=0),
        "dp, DeepFilterNet3 at 30 ms": noise_removal(model=DEEP_FILTER, delay=1),
        "dp, DeepFilterNet3 at 20 ms": noise_removal(model=DEEP_FILTER, delay=2),
        "dp, RNNoise": noise_removal(model=RNNOISE),
    }
    print(f"Kernels: {ffi.string(lib.dp_deep_filter_kernels()).decode()}")
    for title, pause_s in (("In a tight loop", 0), ("With a pause between hops, as in live audio", PAUSE_S)):
        print(title)
        medians = median_microseconds(cases, hops, pause_s)
        baseline = next(iter(medians.values()))
        for name, median in medians.items():
            print(f"  {name:30} {median:6.0f} us, {median / baseline:.2f} of the baseline")


if __name__ == "__main__":
    main()
