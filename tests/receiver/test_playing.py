"""The VST3 in pedalboard, with the test as the writer."""

import os
import struct

import numpy as np
import pytest

from tests.receiver.rig import BLOCK, Feed, Listener, is_tone
from tests.support.sound import click_db
from tests.support.waiting import eventually

RATE_AT, CHANNELS_AT, CAPACITY_AT, VERSION_AT, SAMPLES_AT = 72, 76, 80, 84, 192


@pytest.fixture
def listener(plugins, ring_path):
    return Listener(plugins)


def test_without_dp_the_hosts_audio_is_replaced_by_silence(listener):
    assert listener.plugin.name == "dp Receiver"
    assert not listener.hear_live(5).any()
    assert listener.shows("Status") == "Waiting for dp"


@pytest.mark.parametrize("rate", [48000, 44100, 96000])
def test_any_rate_is_heard_at_its_pitch_and_shown(listener, ring_path, rate):
    Feed(ring_path, rate=rate).reaches(listener)
    shown = [listener.shows(name) for name in ("Status", "Feed rate", "Feed channels")]
    assert shown == ["Connected", str(rate), "2"]


def test_a_mono_feed_is_heard_on_both_sides(listener, feed):
    feed.poke(CHANNELS_AT, "<I", 1)
    feed.second = np.full_like(feed.second, 0.25)
    eventually(lambda: np.allclose(feed.play(listener), 0.25, atol=1e-4))
    assert listener.shows("Feed channels") == "1"


def test_the_mono_plugin_fills_a_mono_slot_with_the_mean_of_both_sides(plugins, feed):
    listener = Listener(plugins, channels=1)
    assert listener.plugin.name == "dp Receiver Mono"
    assert not listener.hear().any()
    feed.second = np.full_like(feed.second, [0.1, 0.3])
    eventually(lambda: np.allclose(feed.play(listener), 0.2, atol=1e-4))
    assert listener.hear().shape == (BLOCK, 1)


def test_a_break_in_the_feed_shows_as_a_dropout_once_the_feed_goes_on(listener, feed):
    def one_more_after_a_break():
        feed.reaches(listener)
        before = int(listener.shows("Dropouts"))
        listener.hear_live(15)
        during = int(listener.shows("Dropouts"))
        feed.play(listener)
        return (during, int(listener.shows("Dropouts"))) == (before, before + 1)

    eventually(one_more_after_a_break)


def test_mute_ramps_to_exact_silence_and_back(listener, feed):
    def cycle():
        feed.reaches(listener)
        before = feed.play(listener, 6)
        listener.plugin.mute = True
        muted = feed.play(listener, 6)
        assert not muted[BLOCK:].any()
        listener.plugin.mute = False
        after = feed.play(listener, 21)
        return is_tone(after[BLOCK:]) and click_db(np.concatenate([before, muted, after])) < -60

    eventually(cycle)


def test_each_preset_is_reported_as_latency_and_delays_the_feed(listener, feed):
    feed.reaches(listener)
    assert listener.plugin.reported_latency_samples == 512
    for preset, frames in enumerate([256, 512, 1024, 2048, 4096]):
        listener.plugin._get_parameter("Buffer").raw_value = preset / 4

        def applied(frames=frames):
            feed.play(listener, 2)
            beyond_ms = int(listener.shows("Delay")) - (frames + BLOCK) / 48
            return listener.plugin.reported_latency_samples == frames and 1 < beyond_ms < 3

        eventually(applied)


def test_settings_come_back_with_a_saved_project(plugins, listener):
    listener.plugin.mute = True
    listener.plugin._get_parameter("Buffer").raw_value = 1
    listener.hear()
    reopened = Listener(plugins)
    reopened.plugin.raw_state = listener.plugin.raw_state
    assert (bool(reopened.plugin.mute), reopened.shows("Buffer")) == (True, "4096")


def test_listening_writes_nothing_and_old_audio_is_never_played(listener, feed):
    feed.push(8000)
    before = bytes(feed.memory)
    assert not listener.hear_live(20).any()
    assert listener.shows("Status") == "Waiting for dp"
    assert bytes(feed.memory) == before


def test_closing_the_ring_does_not_click(listener, feed):
    feed.second = np.full_like(feed.second, 0.2)  # A tone might happen to end at zero.
    before = eventually(lambda: [heard] if (heard := feed.play(listener, 6)).min() > 0.199 else None)
    feed.ring.close()
    after = listener.hear_live(3)
    assert click_db(np.concatenate([*before, after])) < -60
    assert not after[BLOCK:].any()


@pytest.mark.parametrize("closed", [True, False], ids=["quit", "killed"])
@pytest.mark.parametrize("unlinked", [True, False], ids=["new memory", "same memory"])
def test_it_follows_a_writer_that_comes_back(listener, feed, closed, unlinked):
    feed.reaches(listener)
    if closed:
        feed.ring.close()
    if unlinked:
        feed.path.unlink()
    Feed(feed.path, hz=440).reaches(listener, hz=440)


@pytest.mark.parametrize(
    ("offset", "value"),
    [(RATE_AT, 0), (CHANNELS_AT, 9), (CAPACITY_AT, 12345), (CAPACITY_AT, 2**31), (VERSION_AT, 2)],
)
def test_a_header_that_goes_bad_is_refused_until_it_is_mended(listener, feed, offset, value):
    feed.reaches(listener)
    (sound,) = struct.unpack_from("<I", feed.memory, offset)
    feed.poke(offset, "<I", value)
    listener.comes_to_show("Unreadable feed")
    assert not listener.hear().any()
    feed.poke(offset, "<I", sound)
    feed.reaches(listener)


def test_wild_positions_and_samples_give_bounded_audio(listener, feed):
    feed.reaches(listener)
    random, written = np.random.default_rng(1), 0
    for step in range(200):
        feed.memory[8:64] = random.bytes(56)
        feed.memory[SAMPLES_AT:] = random.bytes(len(feed.memory) - SAMPLES_AT)
        written = written + 2 * BLOCK if step % 40 else int(random.integers(2**64 - 2**20, dtype=np.uint64))
        feed.poke(0, "<Q", written)
        assert np.abs(listener.hear()).max() < 16
    Feed(feed.path).reaches(listener)


@pytest.mark.parametrize("size", [100, 5000])
def test_memory_that_is_too_short_is_refused(listener, feed, size):
    os.truncate(feed.path, size)
    listener.comes_to_show("Unreadable feed")


def test_a_pipe_under_the_rings_name_does_not_stop_the_search(listener, ring_path):
    os.mkfifo(ring_path, 0o600)
    assert not listener.hear_live(15).any()
    ring_path.unlink()
    Feed(ring_path).reaches(listener)


def test_memory_that_others_control_is_refused(listener, feed):
    # Only root can give a file away.
    os.chown(feed.path, 12345, -1) if os.geteuid() == 0 else feed.path.chmod(0o622)
    listener.comes_to_show("Not your feed")
    os.chown(feed.path, os.geteuid(), -1)
    feed.path.chmod(0o666)
    assert not feed.play(listener, 50).any()
    feed.path.chmod(0o600)
    feed.reaches(listener)
