import signal
import socket

from tests.support.waiting import eventually


def test_presses_while_dp_is_away_only_ever_close(deck, product):
    dp = product.start("--input", "none")
    dp.act("set_volume", target="output", value=0.5)
    dp.act("input_mute_toggle", muted=True)
    deck.start(product.status.websocket_port)
    panic, output = deck.key("panic-mute"), deck.dial("volume-control")
    microphone, preset = deck.key("volume-control", target="input"), deck.key("preset-switch", slot="B")
    others = [deck.key(action) for action in ("monitor-toggle", "ipc-toggle", "recording-toggle")]
    microphone.shows("Microphone\nMuted x1.00")
    product.stop()
    panic.shows("Panic\nOffline")

    # As toggles, two presses would undo each other.
    for control in (panic, panic, output, output, microphone, *others):
        control.press()
    panic.press(isInMultiAction=True, userDesiredState=0)
    output.rotate(5)
    output.long_touch()
    for _ in range(60):
        preset.press()
    eventually(lambda: preset.alerts == 60)

    dp = product.start("--input", "none")
    panic.shows("Panic\nMUTED")
    deck.key("performance-monitor").press()

    def sent():
        events = dp.request("GET", "history")
        return [(event["name"], event["params"]) for event in events if "Stream Deck" in event["source"]]

    eventually(lambda: ("xrun_reset", {}) in sent())
    assert sent() == [
        ("toggle_mute", {"target": "output", "muted": True}),
        ("input_mute_toggle", {"muted": True}),
        ("toggle_mute", {"target": "monitor", "muted": True}),
        ("toggle_mute", {"target": "receiver", "muted": True}),
        ("recording_toggle", {"enabled": False}),
        ("panic_mute", {"muted": True}),
        *[("switch_preset_slot", {"slot": 1})] * 50,
        ("xrun_reset", {}),
    ]
    dp.act("panic_mute", muted=False)
    output.shows("Chat\nMuted 50%")


def test_an_announcement_leads_to_another_port(deck, product):
    product.start("--input", "none")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        deck.start(deaf.getsockname()[1])
        key = deck.key("preset-switch", slot="B")
        key.shows("Preset B\nOffline")
        key.press()
        eventually(lambda: key.alerts)
        for text in ("", "hello", "DIRECTPIPE_READY:0", "DIRECTPIPE_READY:99999"):
            deck.announce(text)
        deck.announce(f"DIRECTPIPE_READY:{product.status.websocket_port}")
        key.shows("B\nPlaying")


def test_a_frozen_dp_is_noticed_and_found_again_with_the_discovery_port_taken(deck, product):
    dp = product.start("--input", "none")
    with socket.socket(type=socket.SOCK_DGRAM) as squatter:
        squatter.bind(("127.0.0.1", 0))
        deck.start(product.status.websocket_port, squatter.getsockname()[1], DP_KEEPALIVE_MS="700")
        key = deck.key("panic-mute")
        key.shows("Panic\nReady")
        product.process.send_signal(signal.SIGSTOP)
        try:
            key.press()
            key.shows("Panic\nOffline")
        finally:
            product.process.send_signal(signal.SIGCONT)
        key.shows("Panic\nMUTED")
        assert dp.state().panic
