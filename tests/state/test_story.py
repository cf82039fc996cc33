import pytest

from dp.effects.catalogue import CATALOGUE
from dp.state.event import parse_action
from dp.state.events.notices import Noticed
from dp.state.model import AppState
from dp.state.store import Store
from dp.state.story import story


def told(*steps, source="websocket (Stream Deck)"):
    store = Store(AppState(CATALOGUE))
    for name, params in steps:
        store.dispatch(parse_action(name, params), source)
    return story(store.since(0))


@pytest.mark.parametrize(
    ("name", "params", "text"),
    [
        ("input_mute_toggle", {}, "Muted"),
        ("panic_mute", {}, "Panic pressed"),
        ("ipc_toggle", {}, "OBS switched on"),
        ("set_preferences", {"welcomed": True}, "First-run guide closed"),
        ("set_preferences", {"audit": True}, "Settings changed"),
        ("switch_preset_slot", {"slot": 1}, "Slot B chosen"),
        ("set_volume", {"target": "input", "value": 0.5}, "Gain set to -6.0 dB"),
        ("add_effect", {"kind": "gate"}, f"{CATALOGUE['gate'].label} added"),
        ("plugin_bypass", {"index": 0}, "Filter switched off"),
        ("set_parameter", {"index": 2, "name": "target_lufs", "value": -18}, "Auto Gain: Target set to -18 LUFS"),
        ("add_track", {"name": "Game"}, "Track “Game” added"),
    ],
)
def test_an_action_is_told_by_what_it_did_and_who_sent_it(name, params, text):
    assert [(line.text, line.by) for line in told((name, params))] == [(text, "Stream Deck")]


def test_a_drag_is_one_line_and_housekeeping_is_none():
    drag = [("set_volume", {"target": "input", "value": value}) for value in (0.9, 0.7, 0.5)]
    lines = told(("input_mute_toggle", {}), *drag, ("refresh_devices", {}), ("show_window", {}))
    assert [(line.text, line.silenced) for line in lines] == [("Gain set to -6.0 dB", False), ("Muted", True)]


def test_a_refusal_gives_its_reason_and_another_machine_its_account():
    [line] = told(("remove_effect", {"index": 9}), source="websocket (remote), ana at 192.168.1.9")
    assert (line.refused, line.by, line.account) == (True, "the remote", "ana")
    assert line.text.startswith("there is no effect 9")


def test_a_notice_is_told_in_its_own_words():
    store = Store(AppState(CATALOGUE))
    store.dispatch(Noticed("info", "Audio is running again."), "engine")
    assert [(line.text, line.by) for line in story(store.since(0))] == [("Audio is running again.", "")]
