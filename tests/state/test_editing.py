import pytest
from hypothesis import given

from dp.state.codec import InvalidError, dump, load
from dp.state.event import ACTIONS, parse_action
from dp.state.model import AUTO, NO_SLOT, Settings
from dp.state.reducer import attempt, reduce
from dp.state.snapshot import snapshot
from dp.state.view import patch, patched, view
from tests.support.rack import after, fresh_state, with_effects
from tests.support.strategies import event_lists


def kinds(state):
    return [effect.kind for effect in state.setup.chain]


@given(event_lists())
def test_any_events_leave_a_state_that_saves_and_patches_exactly(events):
    state = fresh_state()
    mirror = view(state)
    for event in events:
        before, state = state, reduce(state, event)
        mirror = patched(mirror, patch(before, state))
    assert mirror == view(state)
    assert load(dump(state.settings), Settings) == state.settings
    ids = [effect.id for slot in state.setup.slots for effect in slot.chain]
    assert len(ids) == len(set(ids))


def test_every_action_is_documented():
    assert [name for name, action in ACTIONS.items() if not action.__doc__] == []


def test_master_bypass_keeps_each_effects_own_switch():
    state = after(after(fresh_state(), "plugin_bypass", index=1), "master_bypass")
    assert snapshot(state).chain == ()
    assert [e.kind for e in snapshot(after(state, "master_bypass")).chain] == ["filter", "auto_gain"]


def test_next_and_previous_step_through_a_to_e_and_skip_auto():
    state, visited = fresh_state(), []
    for action in ["next_preset"] * 6 + ["previous_preset"] * 2:
        state = after(state, action)
        visited.append(state.setup.active_slot)
    assert visited == [0, 1, 2, 3, 4, 0, 4, 3]


def test_edits_stay_in_their_slot():
    state = after(with_effects("filter", "auto_gain"), "move_effect", index=1, to=0)
    state = after(after(state, "switch_preset_slot", slot=1), "load_preset", index=0)
    assert kinds(state) == ["auto_gain", "filter"]


def test_a_copy_is_edited_apart_from_its_source():
    state = after(after(with_effects("filter"), "rename_slot", slot=0, name="게임"), "copy_slot", to=2)
    state = after(state, "remove_effect", index=0)
    assert (state.setup.slots[2].name, len(state.setup.slots[2].chain), kinds(state)) == ("게임", 1, [])


def test_deleting_the_active_slot_does_not_change_the_sound():
    state = with_effects("filter")
    deleted = after(state, "delete_slot", slot=0)
    assert (deleted.setup.active_slot, deleted.setup.slots[0].chain) == (NO_SLOT, ())
    assert snapshot(deleted) == snapshot(state)


def test_auto_is_made_again_after_it_is_cleared_or_reset():
    cleared = after(fresh_state(), "clear_presets")
    assert kinds(cleared) == []
    assert kinds(after(cleared, "auto_processors_add")) == kinds(fresh_state())
    edited = after(fresh_state(), "set_parameter", index=2, name="target_lufs", value=-20)
    assert after(edited, "reset_auto").setup.slots[AUTO].chain[2].values == {}


def test_a_position_maps_to_the_parameters_own_scale():
    state = after(fresh_state(), "set_plugin_parameter", index=0, parameter=1, value=0.5)
    assert state.setup.chain[0].values == {"high_pass_hz": pytest.approx((20 * 300) ** 0.5)}


def test_input_gain_stops_at_its_ends():
    assert after(fresh_state(), "input_gain", delta=20).setup.input_gain == 2
    assert after(fresh_state(), "input_gain", delta=-20).setup.input_gain == 0


@pytest.mark.parametrize(
    ("name", "params", "reason"),
    [
        ("plugin_bypass", {"index": 3}, "no effect 3"),
        ("set_volume", {"target": "output", "value": 1.5}, "from 0 to 1"),
        ("set_parameter", {"index": 0, "name": "x", "value": 1}, "high_pass_hz"),
        ("set_parameter", {"index": 0, "name": "high_pass_hz", "value": 1}, "from 20 to 300"),
        ("add_effect", {"kind": "x"}, "noise_removal"),
        ("rename_slot", {"slot": 5, "name": "x"}, "cannot be renamed"),
        ("allow_origin", {"origin": "null"}, "a scheme"),
        ("undo", {}, "nothing to undo"),
    ],
)
def test_refusals_name_the_cause_and_change_nothing(name, params, reason):
    before = fresh_state()
    state, outcome, given_reason = attempt(before, parse_action(name, params))
    assert (state, outcome) == (before, "refused")
    assert reason in given_reason


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("set_volume", {"target": "input", "value": float("nan")}, "value must be a finite number"),
        ("set_volume", {"target": "input", "value": 10**400}, "value must be a finite number"),
        ("set_volume", {"target": "input", "value": "1"}, "value must be a finite number"),
        ("set_volume", {"target": "input", "value": True}, "value must be a finite number"),
        ("set_volume", {"target": "bass", "value": 1}, "target must be one of"),
        ("set_volume", {"target": "input"}, "value is missing"),
        ("panic_mute", {"muted": "false"}, "muted must be true or false"),
        ("panic_mute", {"mute": True}, "no field 'mute'"),
        ("load_preset", {"index": 1.5}, "index must be a whole number"),
        ("rename_slot", {"slot": 0, "name": "a\nb"}, "control characters"),
        ("select_devices", {"input_channels": "12"}, "must be a list"),
        ("stream_lost", {"reason": "x"}, "no action"),
    ],
)
def test_invalid_parameters_are_named(name, params, message):
    with pytest.raises(InvalidError, match=message):
        parse_action(name, params)
