"""The VST3 against a running dp."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import soundfile

from tests.receiver.rig import Listener, is_tone
from tests.support.sound import RATE, tone
from tests.support.waiting import eventually


@pytest.fixture
def start(product, monkeypatch):
    monkeypatch.setenv("DP_RING_NAME", product.env["DP_RING_NAME"])
    soundfile.write(product.home / "tone.wav", tone(1), RATE, "FLOAT")
    return lambda: product.start("--input", "file:tone.wav", "--output", "none")


def patient_listener(plugins):
    listener = Listener(plugins)
    listener.plugin._get_parameter("Buffer").raw_value = 1
    return listener


def hears_the_tone(listener):
    return eventually(lambda: is_tone(listener.hear_live()), seconds=40)


def go_on_air(client):
    client.act("master_bypass")
    client.act("ipc_toggle")


def test_several_listeners_hear_dp_and_panic_silences_them(plugins, start):
    client, listeners = start(), [patient_listener(plugins) for _ in range(3)]
    go_on_air(client)
    with ThreadPoolExecutor(3) as threads:
        assert all(threads.map(hears_the_tone, listeners))
        client.act("panic_mute")
        assert all(threads.map(lambda one: eventually(lambda: not one.hear_live().any()), listeners))


def test_a_listener_outlasts_a_restart_and_a_kill(plugins, product, start):
    listener = patient_listener(plugins)
    go_on_air(start())
    hears_the_tone(listener)

    product.stop()
    listener.comes_to_show("Waiting for dp")
    start()
    hears_the_tone(listener)

    engine = product.child("dp.audio.engine")
    engine.suspend()  # So that it cannot close the ring.
    product.process.kill()
    engine.kill()
    product.process.wait()
    listener.comes_to_show("Waiting for dp")
    start()
    hears_the_tone(listener)
