"""The Auto chain against the obvious Python one: pyrnnoise and pedalboard in a callback."""

import time

import numpy as np
import pedalboard

from tests.support.rack import Rack, fresh_state
from tests.support.sound import RATE, fan, speech

BLOCK = 128


class PythonChain:
    def __init__(self):
        from pyrnnoise import rnnoise  # After dp has loaded the library, as in the product.

        self.rnnoise = rnnoise
        self.filter = pedalboard.HighpassFilter(60)
        self.dynamics = pedalboard.Pedalboard(
            [pedalboard.Compressor(-30, 4), pedalboard.Gain(12), pedalboard.Limiter()]
        )
        self.denoisers = [rnnoise.create(), rnnoise.create()]
        self.waiting, self.ready = np.zeros((2, 0), np.float32), np.zeros((2, 480), np.float32)

    def __call__(self, block):
        self.waiting = np.hstack([self.waiting, self.filter(block.T, RATE, reset=False)])
        if self.waiting.shape[1] >= 480:
            frame, self.waiting = self.waiting[:, :480], self.waiting[:, 480:]
            self.ready = np.hstack(
                [self.ready, self.rnnoise.process_frame(self.denoisers, frame)[0] / np.float32(32767)]
            )
        out, self.ready = self.ready[:, :BLOCK], self.ready[:, BLOCK:]
        return self.dynamics(out, RATE, reset=False)


def timed(callback, blocks):
    ends = [time.thread_time()]
    for block in blocks:
        callback(block)
        ends.append(time.thread_time())
    return np.diff(ends) * RATE / BLOCK


def main():
    voice = speech(0)[: 2000 * BLOCK]
    voice = voice + fan(len(voice) / RATE, 0.003)
    core, out = Rack(fresh_state()).core, np.empty((BLOCK, 2), np.float32)
    cases = {
        "Python, pyrnnoise and pedalboard": (PythonChain(), voice),
        "dp, the same signal on both sides": (lambda block: core.process(block, out, BLOCK), voice),
        "dp, true stereo": (lambda block: core.process(block, out, BLOCK), voice * np.float32([1, 0.7])),
    }
    shares = {name: timed(callback, np.split(audio, 2000)) for name, (callback, audio) in cases.items()}
    baseline = next(iter(shares.values())).mean()
    for name, share in shares.items():
        print(
            f"{name:34} {share.mean():6.1%} of a core, {share.mean() / baseline:.2f} of the baseline; "
            f"p99 callback {np.percentile(share, 99):.0%} of its period"
        )


if __name__ == "__main__":
    main()
