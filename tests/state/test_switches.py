"""What each action declares about its switch or fader agrees with what it does."""

import pytest

from dp.state import bindings
from dp.state.event import ACTIONS, parse_action
from dp.state.events.outputs import OutputFailed
from dp.state.reducer import reduce
from dp.state.switches import INPUT_MUTE, PANIC, SwitchAction, mutes, output_switch, track_switch
from tests.support.rack import after, fresh_state

# Arguments for the actions that need some. Track 3 is an audio track, and 4 a group that it sends to.
ARGUMENTS = {
    **{key: {"track": 3} for key in ("mute_track", "solo_track", "arm_track", "set_track_gain", "set_track_pan")},
    **{key: {"track": 3, "to": 4} for key in ("connect_track", "set_send_gain")},
    "feed_output": {"track": 3, "to": "monitor"},
    "connect_input": {"track": 3, "input": "demo"},
    "effect_active": {"track": 3, "index": 0},
    "press_lane": {"lane": "Extra"},
    "set_volume": {"target": "monitor"},
    "set_plugin_parameter": {"track": 3, "index": 0, "parameter": 0},
    "set_parameter": {"track": 3, "index": 0, "name": "mix"},
}


@pytest.fixture(scope="module")
def state():
    state = after(after(fresh_state(), "add_track"), "add_track", kind="group")
    state = after(after(state, "set_send", track=3, to=4), "add_effect", track=3, kind="reverb")
    return after(after(state, "keys_toggle"), "add_lane", name="Extra")


@pytest.mark.parametrize("name", [name for name, kind in ACTIONS.items() if issubclass(kind, SwitchAction)])
def test_a_switch_reads_back_what_its_action_set(state, name):
    for value in (True, False):
        action = parse_action(name, {**ARGUMENTS.get(name, {}), ACTIONS[name].parameter: value})
        state = action.apply(state)
        assert action.switch().is_on(state) == action.position()
        assert bindings.is_lit(state, name, ARGUMENTS.get(name, {})) == value


@pytest.mark.parametrize("name", list(filter(bindings.is_fader, ACTIONS)))
def test_a_fader_reads_back_where_it_was_moved(state, name):
    for where in (0, 0.25, 1):
        state = bindings.at_position(state, name, ARGUMENTS.get(name, {}), where).apply(state)
        assert bindings.position(state, name, ARGUMENTS.get(name, {})) == pytest.approx(where)


def test_every_mute_is_listed_and_panic_hides_none(state):
    muted = after(after(after(state, "mute_track", track=1), "mute_track", track=3), "toggle_mute")
    assert mutes(muted) - mutes(state) == {INPUT_MUTE, track_switch("muted", 3), output_switch("output")}
    assert mutes(after(muted, "panic_mute").settings) == mutes(muted) | {PANIC}


def test_a_receiver_that_fails_in_panic_stays_off_and_can_be_switched_on_again():
    state = after(after(fresh_state(), "ipc_toggle"), "panic_mute")
    state = after(reduce(state, OutputFailed("receiver", "No room.")), "panic_mute")
    assert (state.paths.output, state.paths.receiver) == (True, False)
    assert after(state, "ipc_toggle").paths.receiver
