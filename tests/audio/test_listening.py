"""The bridge and the shared ring as the core runs them, in simulated time."""

import struct

import numpy as np
import pytest

from dp.audio.core import Bus, Core, Ring, lib
from dp.audio.ports import Listener, device_port, port
from tests.support.sound import RATE, click_db, tone

BLOCK = 480


class Link:
    def __init__(self, margin_s, keep_start):
        self.ring, self.core, self.now = Ring(RATE, 65536), Core(RATE, 0, 2), 100.0
        self.send(np.ones((5000, 2), np.float32))  # From before the listener came.
        bus = Bus()
        listen = Listener(RATE, self.ring.memory).on(bus, margin_s, keep_start)
        self.core.submit([*port("copy", RATE)(bus), listen, *device_port("playback", RATE, (1, 2))(bus)])

    def send(self, audio):
        self.ring.push(audio)
        lib.dp_ring_stamp(self.ring.pointer, self.now, 1)

    def run(self, audio=None, blocks=0):
        heard = np.zeros((blocks or len(audio) // BLOCK, BLOCK, 2), np.float32)
        for number, block in enumerate(heard):
            if audio is not None:
                self.send(audio[number * BLOCK :][:BLOCK])
            self.core.process(b"", block, BLOCK, self.now)
            self.now += BLOCK / RATE
        return heard.reshape(-1, 2)


def first_sound_ms(heard):
    return np.flatnonzero(heard[:, 0])[0] / 48


def test_the_jitter_buffer_fills_before_playing_and_again_after_an_underrun():
    link = Link(0.1, keep_start=True)
    for _ in range(2):
        heard = np.concatenate([link.run(tone(0.5)), link.run(blocks=30)])
        assert 100 <= first_sound_ms(heard) <= 125
        assert np.count_nonzero(heard[:, 0]) == pytest.approx(RATE / 2, abs=200)
        assert click_db(heard) < -45


def test_past_three_times_the_buffer_it_jumps_to_the_newest_audio():
    link = Link(0.1, keep_start=True)
    link.run(tone(0.5))
    link.send(tone(0.5) * np.linspace(1, 0, RATE // 2, dtype=np.float32)[:, None])
    heard = link.run(tone(0.3, level=0))
    assert np.flatnonzero(heard[:, 0])[-1] < 0.13 * RATE
    assert click_db(heard) < -45


def test_a_listener_that_was_away_hears_nothing_from_meanwhile():
    link = Link(0.01, keep_start=False)
    link.run(tone(0.2))
    link.send(tone(0.2))
    link.now += 0.2
    assert not link.run(tone(0.2, level=0)).any()


def test_directpipes_receiver_finds_no_old_audio_and_is_left_alone_while_it_reads():
    memory = bytearray(Ring.size(16384))
    core, ring = Core(RATE, 0, 0), Ring(RATE, 16384, memory)
    core.submit(port("push", RATE, ring=ring, keep_fresh=True)(Bus()))

    def backlog_after(blocks):
        for _ in range(blocks):
            core.process(b"", bytearray(), BLOCK)
        written, read = struct.unpack_from("<Q56xQ", memory)
        return written - read

    assert backlog_after(100) == BLOCK
    ring.pull(80)
    assert backlog_after(5) == 6 * BLOCK - 80
    assert backlog_after(100) == BLOCK
