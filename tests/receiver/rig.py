"""The two ends of the ring: a writer that a test steps by hand, and the VST3 in pedalboard."""

import mmap
import os
import struct
import time
from pathlib import Path

import numpy as np
import pedalboard

from dp.audio.core import Ring
from tests.support.length import quick_or_full
from tests.support.sound import RATE, click_db, db, pitch, tone
from tests.support.waiting import eventually

ROOT = Path(__file__).parents[2]
BUILD_ENV = {
    "XDG_CACHE_HOME": str(ROOT / "build" / quick_or_full("cache-unoptimised", "cache")),
    # DPF sets its own optimisation, which takes most of the build's time. The last flag wins.
    "CMAKE_CXX_COMPILER_LAUNCHER": quick_or_full('sh;-c;exec "$@" -O0;sh', ""),
}
CAPACITY, BLOCK = 16384, 480


class Feed:
    """Writes a tone in step with its listeners, so that a slow machine cannot make them run dry."""

    def __init__(self, path, hz=220, rate=RATE):
        self.path = path
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
        os.ftruncate(descriptor, Ring.size(CAPACITY))
        self.memory = mmap.mmap(descriptor, 0)
        os.close(descriptor)
        self.ring, self.second, self.position = Ring(rate, CAPACITY, self.memory), tone(1, hz, rate=rate), 0

    def push(self, frames=BLOCK):
        frames = frames * self.ring.rate // RATE
        self.ring.push(self.second.take(range(self.position, self.position + frames), axis=0, mode="wrap"))
        self.position += frames

    def poke(self, offset, layout, value):
        struct.pack_into(layout, self.memory, offset, value)

    def play(self, listener, blocks=20, frames=BLOCK):
        heard = []
        for _ in range(blocks):
            self.push(frames)
            heard.append(listener.hear(frames))
            time.sleep(frames / RATE)  # Calls that come faster than real time count as a burst.
        return np.concatenate(heard)

    def reaches(self, listener, hz=220, frames=BLOCK):
        eventually(lambda: is_tone(self.play(listener, frames=frames), hz))


class Listener:
    def __init__(self, plugins, channels=2):
        self.channels = channels
        self.plugin = pedalboard.load_plugin(str(plugins / f"dp-receiver{'-mono' * (channels == 1)}.vst3"))

    def hear(self, frames=BLOCK):
        own_audio = np.full((self.channels, frames), 0.9, np.float32)
        return self.plugin.process(own_audio, RATE, buffer_size=frames, reset=False).T

    def hear_live(self, blocks=30):
        """Paced by the clock, as a sound card would."""
        heard, start = [], time.monotonic()
        for block in range(1, blocks + 1):
            time.sleep(max(0, start + block * BLOCK / RATE - time.monotonic()))
            heard.append(self.hear())
        return np.concatenate(heard)

    def shows(self, name):
        self.plugin.raw_state = self.plugin.raw_state  # Only this makes pedalboard read the outputs again.
        return self.plugin._get_parameter(name).string_value

    def comes_to_show(self, status):
        def shown():
            assert np.abs(self.hear()).max(initial=0) < 0.5, "the host's audio came through"
            return self.shows("Status") == status

        eventually(shown)


def is_tone(heard, hz=220):
    """Whole and clean, and at the level that it was sent, give or take the headroom of dp."""
    return abs(db(heard) - db(tone(1))) < 0.5 and abs(pitch(heard) - hz) < 6 and click_db(heard) < -70
