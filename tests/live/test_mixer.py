"""The mixer on a real JACK server."""

import shutil

import numpy as np
import pytest

from tests.live.test_microphone_line import ON_CARD
from tests.support.sound import db, is_tone, pitch, tone
from tests.support.waiting import eventually

HZ = [300 + 100 * n for n in range(8)]
TRIM = 10 ** (-0.3 / 20)


def test_eight_in_and_eight_out_and_panic_covers_them_all(product, jack):
    card = jack.start().card("card", np.stack([tone(1, hz)[:, 0] for hz in HZ], axis=1), channels=8)
    client = product.start_as_wire(*ON_CARD)
    client.act("mixer_toggle")
    client.act("feed_output", track=2, to="output", enabled=False)
    for channel in range(1, 9):
        client.act("add_track", input=str(channel), connected=False)
        client.act("feed_output", track=2 + channel, to=str(9 - channel))
    eventually(lambda: len(client.telemetry().tracks) == 10)

    def is_reversed():
        played, heard = card.record(0.1)
        return db(heard[512:] - TRIM * played[:-512, ::-1]) < -120

    eventually(is_reversed)
    eventually(lambda: client.telemetry().tracks[10].peak_db == pytest.approx(-14, abs=0.1))
    client.act("add_track", input="11-12")
    client.act("feed_output", track=2, to="13")
    eventually(lambda: "input 11-12 is silent" in product.notices() and "channel 13" in product.notices())
    client.act("panic_mute")
    eventually(lambda: card.peak() == 0)


def test_another_device_a_file_and_uxd_as_inputs_with_a_mix_for_each_way_out(product, jack):
    card = jack.start().card("card", tone(1, 300), channels=4)
    guest = jack.card("guest", tone(1, 500))
    client = product.start_as_wire(*ON_CARD, "--monitor", "file:phones.wav")
    client.act("load_stream_mix")
    client.act("set_track", track=5, input="device:gue")
    client.act("set_track", track=7, input=product.tone_file(700))
    client.act("set_track_gain", track=7, value=0)
    client.act("add_track", input="uxd:loop", connected=False)
    client.act("feed_output", track=7, to="uxd:loop")
    client.act("add_track", input="file:missing.wav")
    client.act("feed_output", track=3, to="3-4")
    client.act("mixer_toggle")

    def tones(heard):
        return [hz for hz in (300, 500, 700) if is_tone(heard, hz)]

    eventually(lambda: tones(card.record(0.1)[1]) == [300, 500])
    eventually(lambda: tones(card.record(0.1)[1][:, 2:]) == [300, 500, 700])
    client.act("solo_track", track=6)  # Music, which is silent.
    eventually(lambda: not product.tail("phones.wav", 0.1).any())
    client.act("solo_track", track=8)
    eventually(lambda: pitch(product.tail("phones.wav", 0.1)) == pytest.approx(700, abs=15))
    assert product.notices().count("input file:missing.wav") == 1
    shutil.copy(product.home / "tone.wav", product.home / "missing.wav")
    eventually(lambda: client.telemetry().tracks[9].peak_db > -20)
    client.act("remove_track", track=9)

    guest.unplug()
    eventually(lambda: "device:gue is silent" in product.notices())
    assert tones(card.record(0.1)[1]) == [300]
    jack.card("guest", tone(1, 500))
    eventually(lambda: tones(card.record(0.1)[1]) == [300, 500])
