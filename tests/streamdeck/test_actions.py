import re

import pytest

from tests.support.product import Product
from tests.support.waiting import eventually


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Product(tmp_path_factory.mktemp("dp")) as product:
        product.start("--input", "none")
        yield product


@pytest.fixture(autouse=True)
def dp(running, deck):
    """One dp serves all of these, because starting it takes longer than any of them."""
    client = running.client
    client.act("panic_mute", muted=False)
    client.act("factory_reset")
    for target in ("output", "monitor", "receiver"):
        client.act("toggle_mute", target=target, muted=target != "output")
    deck.start(running.status.websocket_port).key("panic-mute").shows("Panic\nReady")
    return client


def test_a_short_press_bypasses_one_effect_and_a_long_one_all(deck, dp):
    key = deck.key("bypass-toggle", effect="3")
    key.shows("Auto Gain\nActive")
    key.send("keyDown")
    key.shows("Auto Gain\nBypass all")
    key.send("keyUp")
    key.configure(effect="1")
    key.press()
    eventually(lambda: dp.state().setup.chain[0].bypassed)
    assert [effect.bypassed for effect in dp.state().setup.chain] == [True, False, False]
    dp.act("master_bypass", bypassed=False)
    key.shows("Filter\nBypassed")
    key.configure(effect="9")
    key.shows("Effect 9\nEmpty")
    key.press()
    eventually(lambda: key.alerts)


def test_toggles_change_dp_and_show_it_in_words_and_shape(deck, dp):
    for key, before, after, is_changed in [
        (deck.key("monitor-toggle"), "Headphones\nOff", "Headphones\nOn", lambda state: state.paths.monitor),
        (deck.key("ipc-toggle"), "OBS\nOff", "OBS\nOn", lambda state: state.paths.receiver),
        (deck.key("panic-mute"), "Panic\nReady", "Panic\nMUTED", lambda state: state.panic),
        (deck.key("volume-control"), "Chat\n100%", "Chat\nMuted 100%", lambda state: not state.paths.output),
        (
            deck.key("volume-control", target="input"),
            "Microphone\nx1.00",
            "Microphone\nMuted x1.00",
            lambda s: s.input_muted,
        ),
    ]:
        key.shows(before)
        icon, number = key.icon, key.state
        key.press()
        key.shows(after)
        assert is_changed(dp.state())
        assert (key.icon != icon, key.state) == (True, 1 - number)
        key.press()
        key.shows(before)
        assert not is_changed(dp.state())


def test_panic_blocks_other_keys_and_a_multi_action_sets_it(deck, dp):
    panic, monitor = deck.key("panic-mute"), deck.key("monitor-toggle")
    for _ in range(2):
        panic.press(isInMultiAction=True, userDesiredState=1)
        monitor.shows("Headphones\nPanic")
    monitor.press()
    eventually(lambda: monitor.alerts)
    assert dp.state().panic


def test_recording_shows_its_length(deck, dp):
    key = deck.key("recording-toggle")
    key.press()
    eventually(lambda: re.fullmatch(r"REC\n00:(?!00)\d\d", key.text))
    assert dp.state().recording
    key.press()
    key.shows("REC\nStopped")


def test_volume_keys_and_dials_step_and_stop_at_the_ends(deck, dp):
    deck.key("volume-control", target="monitor", mode="volume_down", step="25").press()
    eventually(lambda: dp.state().setup.monitor_volume == 0.75)
    deck.key("volume-control", target="input", mode="volume_up", step="nonsense").press()
    dial = deck.dial("volume-control", target="input")
    dial.shows("Microphone\nx1.05")
    dial.rotate(99)
    eventually(lambda: dp.state().setup.input_gain == 2)
    dial.long_touch()
    eventually(lambda: dp.state().setup.input_gain == 1)
    dial.press()
    dial.shows("Microphone\nMuted x1.00")
    assert dial.level == 50
    dp.act("input_mute_toggle", muted=False)


def test_a_fast_turn_is_thinned_out_and_loses_no_tick(deck, dp):
    dial, start = deck.dial("volume-control", step=1), dp.request("GET", "state")["seq"]
    for _ in range(80):
        dial.rotate(-1)
    eventually(lambda: dp.state().setup.output_volume == 0.2)
    sent = [event for event in dp.request("GET", "history") if event["seq"] > start and event["name"] == "set_volume"]
    assert 0 < len(sent) < 80
    dp.act("set_volume", target="output", value=0.6)
    dial.shows("Chat\n60%")


def test_preset_keys_and_the_bar(deck, dp):
    dp.act("rename_slot", slot=2, name="A very long name")
    key, cycle, bar = deck.key("preset-switch", slot="C"), deck.key("preset-switch"), deck.dial("preset-bar")
    key.press()
    key.shows("C A very l…\nPlaying")
    cycle.press()
    cycle.shows("Next preset\nD")
    bar.rotate(-3)
    bar.shows("A\n[A] B C D E")
    bar.press()
    bar.shows("B\nA [B] C D E")
    bar.long_touch()
    bar.shows("Auto\nA B C D E")
    assert dp.state().setup.active_slot == 5


def test_performance_readings(deck, dp):
    key, dial = deck.key("performance-monitor", reading="cpu"), deck.dial("performance-monitor")
    assert re.fullmatch(r"CPU\n\d+%", key.text)
    assert re.fullmatch(r"Latency\n\d+\.\d ms", dial.text)
    dial.rotate(-1)
    eventually(lambda: re.fullmatch(r"Dropouts\n\d+", dial.text) and dial.settings == {"reading": "dropouts"})
    resets = dp.state().status.xrun_resets
    key.press()
    eventually(lambda: dp.state().status.xrun_resets == resets + 1)


def test_a_parameter_dial_uses_units_and_choices(deck, dp):
    dial = deck.dial("plugin-param", effect="1", parameter="2")
    dial.shows("High-pass frequency · Filter\n60 Hz")
    dial.rotate(99)
    eventually(lambda: dp.state().setup.chain[0].values.get("high_pass_hz") == 300)
    dial.long_touch()
    eventually(lambda: dp.state().setup.chain[0].values["high_pass_hz"] == pytest.approx(60, abs=0.01))
    dial.configure(effect="2", parameter="1")
    dial.rotate(1)
    eventually(lambda: dp.state().setup.chain[1].values.get("strength") == 2)
    dial.shows("Strength · Noise Removal\nAggressive")
    dp.act("switch_preset_slot", slot=0)
    dial.shows("Parameter\nEmpty")


def test_a_settings_page_is_told_the_chain_as_it_changes(deck, dp):
    dial = deck.dial("plugin-param")
    dial.send("propertyInspectorDidAppear")
    dial.send("sendToPlugin", want="effects")
    assert eventually(lambda: dial.page)["effects"][1]["parameters"][0] == "Strength"
    dp.act("rename_effect", index=0, name="<b>Mine</b>")
    eventually(lambda: dial.page["effects"][0]["name"] == "<b>Mine</b>")


def test_the_plugin_ends_with_the_application(deck):
    deck.link.close()
    assert deck.process.wait(20) == 0
