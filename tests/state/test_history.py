from hypothesis import given

from dp.state.events.history import MOST_STEPS, Redo, Undo
from dp.state.events.levels import SetVolume
from dp.state.reducer import reduce
from tests.support.rack import after, fresh_state
from tests.support.strategies import event_lists


def test_a_drag_is_one_step_and_a_pause_starts_another():
    state = fresh_state()
    for step in range(50):
        state = reduce(state, SetVolume("output", 0.9 - step / 100, at=step / 10))
    state = reduce(state, SetVolume("output", 0.1, at=60))
    volumes = []
    for event in (Undo(), Undo(), Redo(), Redo()):
        state = reduce(state, event)
        volumes.append(round(state.setup.output_volume, 2))
    assert volumes == [0.41, 1, 0.41, 0.1]


def test_an_edit_ends_redo_and_a_non_edit_does_not():
    undone = after(after(fresh_state(), "plugin_bypass"), "undo")
    assert after(undone, "set_volume", target="output", value=1).history.future
    assert not after(undone, "master_bypass").history.future


def test_history_is_bounded():
    state = fresh_state()
    for _ in range(MOST_STEPS + 20):
        state = after(state, "master_bypass")
    assert len(state.history.past) == MOST_STEPS


@given(event_lists())
def test_undo_and_redo_never_touch_a_mute_a_device_or_the_recording(events):
    def live(state):
        return state.panic, state.paths, state.input_muted, state.recording, state.devices

    state = fresh_state()
    for event in events:
        state = reduce(state, event)
        assert live(reduce(state, Undo())) == live(state) == live(reduce(reduce(state, Undo()), Redo()))


def test_factory_reset_can_be_undone_and_keeps_mutes():
    edited = after(after(after(fresh_state(), "input_gain"), "input_mute_toggle"), "toggle_mute")
    reset = after(edited, "factory_reset")
    assert (reset.setup.input_gain, reset.input_muted, reset.paths.output) == (1, True, False)
    assert after(reset, "undo").setup == edited.setup
