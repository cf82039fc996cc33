"""The bridge and the shared ring as the core runs them, in simulated time."""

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
        self.listener = Listener(RATE, self.ring.memory)
        listen = self.listener.on(bus, margin_s, keep_start)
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


def test_a_jitter_buffer_grows_to_a_senders_bursts():
    link, audio = Link(0.02, keep_start=True), tone(3)
    heard = []
    for start in range(0, len(audio), 6 * BLOCK):
        for piece in np.split(audio[start:][: 6 * BLOCK], 6):
            link.ring.push_timed(piece, link.now)
        heard.append(link.run(blocks=6))
    assert click_db(np.concatenate(heard)[RATE:]) < -65
    assert np.abs(np.concatenate(heard)[RATE:]).reshape(-1, 480).max(axis=1).min() > 0.99 * audio.max()
    assert 0.06 < link.listener.delay_s < 0.08


@pytest.mark.parametrize("keep_start", [True, False])
def test_a_break_counts_as_a_dropout_but_an_end_or_a_long_pause_does_not(keep_start):
    link = Link(0.02, keep_start)
    for pause_blocks, dropouts in [(20, 1), (20, 2), (200, 2)]:
        before = link.core.statistics().xruns
        assert link.run(tone(0.5)).any()
        assert not link.run(blocks=pause_blocks)[-BLOCK:].any()
        assert link.core.statistics().xruns == before
        link.run(tone(0.5))
        assert link.core.statistics().xruns == dropouts


@pytest.mark.parametrize("keep_start", [True, False])
def test_a_scrap_too_short_to_play_is_not_kept_for_later(keep_start):
    link = Link(0.02, keep_start)
    link.run(tone(0.5))
    link.run(blocks=20)
    link.run(tone(0.01))
    link.run(blocks=20)
    assert not link.run(tone(0.2, level=0)).any()
