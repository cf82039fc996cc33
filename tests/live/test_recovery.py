"""Devices that leave and return, on a real JACK server."""

import contextlib
import signal

import numpy as np
import soundfile
from jack import JackError

from tests.live.test_microphone_line import ON_CARD
from tests.live.test_outputs import record
from tests.support.length import quick_or_full
from tests.support.sound import click_db, is_tone, silence, tone
from tests.support.waiting import eventually


def hears_tone(card, level=0.2):
    return is_tone(card.record(0.05)[1], 400, level)


def is_client(graph, name):
    with contextlib.suppress(JackError):
        return bool(graph.get_uuid_for_client_name(name))


def test_a_microphone_is_replugged_again_and_again(product, jack):
    speakers, microphone = jack.start().card("speakers", silence(1)), jack.card("마이크 ż's", tone(1, 400))
    product.start_as_wire("--host-api", "JACK", "--input", "마이크", "--output", "speakers")
    for _ in range(quick_or_full(5, 20)):
        eventually(lambda: hears_tone(speakers))
        microphone.unplug()
        microphone = jack.card("마이크 ż's", tone(1, 400))
        speakers.record(0.03)
    eventually(lambda: hears_tone(speakers))


def test_an_absent_device_is_waited_for_no_other_opens_and_the_recording_is_whole(product, jack):
    card = jack.start().card("card", tone(1, 400))
    client = product.start_as_wire(*ON_CARD)
    path = record(product, 0.3)
    with jack.looking() as graph:
        assert is_client(graph, "dp")
    card.unplug()
    other = jack.card("card 2", tone(1, 400))
    eventually(lambda: product.legacy()["device_lost"])
    assert not client.state().recording
    assert len(soundfile.read(path)[0]) > 14000
    product.stop()

    client = product.start(wait_for_audio=False)
    eventually(lambda: "'card' is not connected" in product.notices())
    assert (client.state().devices.input, other.peak()) == ("card", 0)
    # While it waits it is no client of JACK's, which would be called in every period.
    with jack.looking() as graph:
        # It is also gone for a moment whenever it looks for devices, so one sighting proves nothing.
        eventually(lambda: not any(other.peak() or is_client(graph, "dp") for _ in range(8)))
    card = jack.card("card", tone(1, 400))
    eventually(lambda: hears_tone(card))


def test_a_silent_stall_is_reported_and_recovered_from(product, jack):
    card = jack.start().card("card", tone(1, 400))
    client = product.start_as_wire(*ON_CARD)
    jack.process.send_signal(signal.SIGSTOP)
    try:
        eventually(lambda: "Audio has stopped" in client.state().status.stream_problem)
    finally:
        jack.process.send_signal(signal.SIGCONT)
    eventually(lambda: client.state().status.stream and hears_tone(card))


def test_headphones_come_and_go_and_the_main_output_never_notices(product, jack):
    card = jack.start().card("card", tone(1, 400))
    client = product.start_as_wire(*ON_CARD)
    eventually(lambda: hears_tone(card))
    opened = product.child("dp.audio.engine"), client.state().status.stream

    def use_headphones():
        phones = jack.card("headphones", silence(1))
        client.act("select_monitor", device="phones")
        client.act("set_volume", target="monitor", value=0.5)
        client.act("monitor_toggle")
        eventually(lambda: hears_tone(phones, 0.1))
        assert eventually(lambda: product.legacy()["monitor_latency_ms"]) < 100

        phones.unplug()
        eventually(lambda: product.legacy()["monitor_lost"])
        phones = jack.card("headphones", silence(1))
        eventually(lambda: hears_tone(phones, 0.1))
        client.act("monitor_toggle")
        eventually(lambda: phones.peak() == 0)

    heard = card.record(0.1, use_headphones)[1]
    assert np.abs(heard).reshape(-1, 512, 2).max(axis=(1, 2)).min() > 0.15
    assert click_db(heard) < -45
    assert (product.child("dp.audio.engine"), client.state().status.stream) == opened


def test_a_killed_monitor_is_restarted_and_an_unchosen_one_ends(product):
    client = product.start_as_wire("--input", product.tone_file(), "--monitor", "file:a.wav")
    eventually(lambda: is_tone(product.tail("a.wav", 0.05), 400))
    product.child("dp.audio.monitor").kill()
    eventually(lambda: is_tone(product.tail("a-2.wav", 0.05), 400))
    client.act("select_monitor", device="none")
    eventually(lambda: not product.child("dp.audio.monitor") and not client.state().status.monitor)
