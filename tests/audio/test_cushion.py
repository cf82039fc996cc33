"""What DirectPipe's Receiver finds in the shared ring. It reads from the stored position, trimmed to its setting."""

import struct

import numpy as np
import pytest

from dp.audio.core import Bus, Core, Ring
from dp.audio.ports import device_port, port
from tests.support.sound import RATE

BLOCK, CAPACITY, READER_ACTIVE_AT = 256, 16384, 89


class Feed:
    """Each frame holds its own number, counted from 1."""

    def __init__(self):
        self.memory, self.core, bus = bytearray(Ring.size(CAPACITY)), Core(RATE, 1, 0), Bus()
        self.ring, self.written = Ring(RATE, CAPACITY, self.memory), 0
        push = port("push", RATE, ring=self.ring, keep_fresh=True)
        self.core.submit([*device_port("capture", RATE, (1,))(bus), *push(bus)])

    def write(self, blocks, muted=False):
        for _ in range(blocks):
            numbers = np.arange(self.written + 1, self.written + BLOCK + 1, dtype=np.float32)
            self.core.process(numbers * (not muted), bytearray(), BLOCK)
            self.written += BLOCK

    def read(self, frames):
        return np.frombuffer(self.ring.pull(frames), np.float32)[::2]

    def connect(self, setting):
        struct.pack_into("?", self.memory, READER_ACTIVE_AT, True)
        self.read(max(0, self.ring.unread - setting))


@pytest.mark.parametrize("setting", [256, 512, 1024, 2048, 4096])
def test_each_setting_gets_its_cushion_of_the_newest_audio_and_keeps_it(setting):
    feed = Feed()
    feed.write(100)
    feed.connect(setting)
    first, heard = feed.written - setting + 1, []
    for _ in range(100):
        heard += [*feed.read(BLOCK)]
        feed.write(1)
    assert heard == list(range(first, first + 100 * BLOCK))
    assert feed.ring.unread == setting


def test_a_new_feed_has_a_cushion_of_silence():
    feed = Feed()
    feed.write(1)
    assert list(feed.read(CAPACITY)) == [0] * (4096 - BLOCK) + list(range(1, BLOCK + 1))


@pytest.mark.parametrize(("muted_blocks", "live_blocks"), [(1, 0), (3, 2), (100, 0)])
def test_the_cushion_holds_nothing_from_before_a_mute(muted_blocks, live_blocks):
    feed = Feed()
    feed.write(100)
    feed.write(muted_blocks, muted=True)
    feed.write(live_blocks)
    heard = feed.read(CAPACITY)
    assert len(heard) == min(4096, (muted_blocks + live_blocks) * BLOCK)
    assert np.count_nonzero(heard) == live_blocks * BLOCK


def test_a_receiver_that_pauses_goes_on_with_its_own_cushion_and_the_next_gets_a_full_one():
    feed = Feed()
    feed.write(100)
    feed.connect(512)
    feed.read(BLOCK)
    feed.write(100)
    assert feed.ring.unread == 512
    struct.pack_into("?", feed.memory, READER_ACTIVE_AT, False)
    feed.write(1)
    assert feed.ring.unread == 4096
