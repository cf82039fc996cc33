"""Devices that are not as they were."""

from types import SimpleNamespace

import numpy as np

from dp.audio.devices import hotplug
from dp.state.condition import condition
from tests.live.test_microphone_line import ON_CARD
from tests.support.lanes import sound_file
from tests.support.sound import click_db, is_tone, silence, tone
from tests.support.waiting import eventually


def test_a_reordered_list_opens_the_same_devices_and_lost_headphones_are_not_replaced(product, jack):
    jack.start()
    signals = {"microphone": tone(1, 400), "other": tone(1, 700), "phones": silence(1), "cable": silence(1)}
    cards = {name: jack.card(name, audio) for name, audio in signals.items()}
    client = product.start_as_wire("--host-api", "JACK", "--input", "microphone", "--output", "cable")
    client.act("select_monitor", device="phones")
    client.act("monitor_toggle", enabled=True)
    listed = [device.name for device in client.state().status.available]
    product.stop()
    for card in cards.values():
        card.unplug()
    cards = {name: jack.card(name, signals[name]) for name in reversed(signals)}

    client = product.start()
    assert [device.name for device in client.state().status.available] != listed
    for name in ("cable", "phones"):
        eventually(lambda name=name: is_tone(cards[name].record(0.05)[1], 400))

    def lose_headphones():
        cards["phones"].unplug()
        eventually(lambda: product.legacy()["monitor_lost"])

    assert not cards["other"].record(1.5, lose_headphones)[1].any()
    with jack.looking() as graph:
        playing = [p.name for p in graph.get_ports(is_audio=True, is_input=True) if graph.get_all_connections(p)]
    assert {name.partition(":")[0] for name in playing if "playback" in name} == {"cable"}
    phones = jack.card("phones", silence(1))
    eventually(lambda: is_tone(phones.record(0.05)[1], 400))


def test_a_tracks_device_is_plugged_in_late_and_the_main_output_never_notices(product, jack):
    card = jack.start().card("card", tone(1, 400), channels=4)
    client = product.start_as_wire(*ON_CARD)
    client.act("add_track", input="device:guest", connected=False)
    client.act("feed_output", track=3, to="3-4")
    client.act("mixer_toggle")
    eventually(lambda: "device:guest is silent" in product.notices())
    eventually(lambda: is_tone(card.record(0.05)[1], 400))

    def plug_in():
        jack.card("guest", tone(1, 700))
        eventually(lambda: client.telemetry().tracks[3].peak_db > -15)

    main = card.record(0.05, plug_in)[1][:, :2]
    assert np.abs(main).reshape(-1, 512, 2).max(axis=(1, 2)).min() > 0.15
    assert click_db(main) < -45
    eventually(lambda: is_tone(card.record(0.05)[1][:, 2:], 700))

    client.act("remove_track", track=3)
    eventually(lambda: not product.child("dp.audio.devices.portaudio.late_capture"))


def test_dps_own_jack_clients_are_not_taken_for_devices(monkeypatch):
    """Or an engine and a monitor that both wait would keep each other looking."""
    clients = ["dp", "dp-01", "dp-watch", "dp-midi-02", "card", "dpa"]
    names = [f"jack_sem.1000_default_{client}" for client in clients]
    monkeypatch.setattr(hotplug, "os", SimpleNamespace(listdir=lambda _: names))
    assert hotplug.fingerprint() == {"jack_sem.1000_default_card", "jack_sem.1000_default_dpa"}


def test_key_sounds_go_on_while_the_microphone_is_unplugged(product, jack):
    microphone, cable = jack.start().card("microphone", tone(1, 400)), jack.card("cable", silence(1))
    client = product.start_as_wire("--host-api", "JACK", "--input", "microphone", "--output", "cable")
    client.act("set_lane", lane="Kick", sound=sound_file(product.home, tone(30, 4000)))
    client.act("keys_toggle")
    microphone.unplug()
    eventually(lambda: "'microphone' is not connected" in client.state().status.stream_problem)

    def plays_a_key():
        client.act("press_lane", lane="Kick")
        heard = cable.record(0.1)[1]
        client.act("stop_sounds")
        return is_tone(heard[-2400:], 4000)

    eventually(plays_a_key)
    assert condition(client.state()) == "lost"
    jack.card("microphone", tone(1, 400))
    eventually(lambda: is_tone(cable.record(0.05)[1], 400))
    eventually(lambda: condition(client.state()) == "on air")
