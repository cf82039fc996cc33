"""Presses that do not come from the keyboard, and editing."""

import os

import anyio
import pytest
import trio.testing

from dp.app import key_sounds
from dp.io.controls.midi.mapper import MidiMapper
from dp.io.controls.midi.message import MidiMessage
from dp.io.server.auth.permissions import demands
from dp.state.condition import condition, explanation
from dp.state.edits import with_status
from dp.state.events.presses import PressLane
from dp.state.events.settings import Restore
from dp.state.reducer import reduce
from dp.state.soundboard import KeysStatus
from dp.state.store import Store
from tests.support.lanes import with_lanes
from tests.support.rack import after, fresh_state


def test_a_note_holds_its_lane_unless_it_is_bound_and_an_unplugged_controller_lets_go():
    state = after(
        with_lanes({"note": 36}, {"note": 37}),
        "bind_midi",
        binding={"message": "note", "number": 37, "action": "xrun_reset"},
    )
    mapper = MidiMapper(store := Store(state))
    for note in (36, 37, 36):
        assert len(mapper.handle(MidiMessage("note", 10, note, 90, "pads"))) == 1
    assert store.state.status.keys.down == ("0",)
    mapper.unplugged("pads")
    assert store.state.status.keys.down == ()


def test_a_pad_that_is_never_let_go_comes_up_after_a_minute():
    store = Store(with_status(with_lanes({}), run=os.urandom(8).hex()))

    async def hold():
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(key_sounds.serve_key_sounds, store)
            await anyio.sleep(1)
            store.dispatch(PressLane("0", down=True))
            await store.until(lambda state: not state.status.keys.down)
            tasks.cancel_scope.cancel()
        return anyio.current_time()

    assert trio.run(hold, clock=trio.testing.MockClock(autojump_threshold=0)) == 61


def test_a_hold_follows_its_lane_through_a_rename_and_a_removal():
    state = with_lanes({"sound": "dp:kick"}, {"hold": {"effect": "reverb", "on": "lane", "lane": "0"}})
    state = after(state, "set_lane", lane="0", name="킥")
    assert state.setup.profiles.active.lanes[1].hold.lane == "킥"
    assert after(state, "remove_lane", lane="킥").setup.profiles.active.lanes[0].hold.lane == ""


def test_a_backup_keeps_profiles_but_cannot_start_hearing_keys():
    settings = with_lanes({"key": "a"}).settings
    restored = reduce(fresh_state(), Restore(settings))
    assert (restored.setup.profiles, restored.plays_keys) == (settings.setup.profiles, False)


@pytest.mark.parametrize(("sound", "needs"), [("dp:kick", {"edit"}), ("/secret.wav", {"edit", "administer"})])
def test_only_an_administrator_names_a_sound_file(sound, needs):
    profile = {"name": "x", "lanes": [{"name": "a", "sound": sound}]}
    for action, params in [("set_lane", {"lane": "a", "sound": sound}), ("import_profile", {"profile": profile})]:
        assert {permission for permission, _ in demands(action, params, fresh_state())} == needs


@pytest.mark.parametrize("input_muted", [False, True])
def test_keys_alone_never_blames_the_microphone_that_it_does_not_open(input_muted):
    state = with_status(after(fresh_state(), "input_mute_toggle", muted=input_muted), keys=KeysStatus(alone=True))
    assert (condition(state), explanation(state)) == ("idle", "No microphone is open")
    state = after(state, "toggle_mute", target="output", muted=True)
    assert (condition(state), explanation(state)) == ("muted", "The main output is off")
