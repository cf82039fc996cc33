"""Devices that are not as they were."""

from tests.support.sound import is_tone, silence, tone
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
    with jack.connect("looking") as graph:
        playing = [p.name for p in graph.get_ports(is_audio=True, is_input=True) if graph.get_all_connections(p)]
    assert {name.partition(":")[0] for name in playing if "playback" in name} == {"cable"}
    phones = jack.card("phones", silence(1))
    eventually(lambda: is_tone(phones.record(0.05)[1], 400))
