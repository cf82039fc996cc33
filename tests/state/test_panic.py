import pytest
from hypothesis import given

from dp.state.event import ACTIONS, parse_action
from dp.state.events.mutes import PanicMute
from dp.state.outputs import Paths
from dp.state.reducer import attempt, reduce
from dp.state.snapshot import snapshot
from tests.support.rack import after, fresh_state
from tests.support.strategies import event_lists


@given(before=event_lists(), during=event_lists())
def test_nothing_but_releasing_panic_makes_a_path_audible(before, during):
    state = fresh_state()
    for event in before:
        state = reduce(state, event)
    state = reduce(state, PanicMute(muted=True))
    remembered = state.panic
    for event in during:
        if not isinstance(event, PanicMute) or event.muted:
            state = reduce(state, event)
            assert snapshot(state).sends == {}
            assert not state.recording
    assert reduce(state, PanicMute()).paths == remembered


def test_release_restores_the_paths_and_not_the_recording():
    state = after(after(after(fresh_state(), "ipc_toggle"), "toggle_mute"), "recording_toggle")
    state = after(after(state, "panic_mute"), "panic_mute", muted=True)
    assert state.paths == Paths(False, False, False)
    state = after(state, "panic_mute")
    assert (state.paths, state.recording) == (Paths(output=False, monitor=False, receiver=True), False)


@pytest.mark.parametrize(
    "name",
    "plugin_bypass master_bypass toggle_mute load_preset input_gain next_preset previous_preset "  # noqa: SIM905
    "switch_preset_slot monitor_toggle recording_toggle ipc_toggle undo factory_reset".split(),
)
def test_panic_blocks(name):
    state = after(fresh_state(), "panic_mute")
    assert attempt(state, parse_action(name, {})) == (state, "blocked", "blocked by panic mute")


def test_the_guard_and_the_input_mute_stay_in_reach():
    free = {name for name, action in ACTIONS.items() if not action.blocked_by_panic}
    assert free >= {
        "input_mute_toggle",
        "xrun_reset",
        "safety_limiter_toggle",
        "set_safety_limiter_ceiling",
        "auto_processors_add",
    }
    assert not free & {"set_volume", "set_plugin_parameter"}
