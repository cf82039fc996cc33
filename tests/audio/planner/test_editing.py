"""The mixer's state."""

import pytest

from dp.effects.catalogue import CATALOGUE
from dp.io.controls.midi.mapper import MidiMapper
from dp.io.controls.midi.message import MidiMessage
from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.directpipe.importing import plan_import
from dp.state.codec import InvalidError, dump, load
from dp.state.condition import condition, listeners
from dp.state.edits import all_effects, track_of
from dp.state.event import parse_action
from dp.state.events.settings import initial_state
from dp.state.model import Settings
from dp.state.reducer import attempt, reduce
from dp.state.store import Store
from tests.support.mixing import MAIN, mixer, move
from tests.support.rack import after, fresh_state

GROUPS = [move("add_track", kind="group", name=name) for name in ("Drums", "Band", "All")]
IN_A_ROW = [*GROUPS, move("connect_track", track=3, to=4), move("set_send", track=4, to=5)]


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (move("connect_track", track=5, to=3), "cycle: Drums -> Band -> All -> Drums"),
        (move("set_send", track=4, to=4), "cycle: Band -> Band"),
        (move("duck_track", track=1, by=MAIN), "cycle: Main -> Microphone (ducked) -> Main"),
        (move("connect_track", track=3, to=9), "no track 9"),
        (move("connect_track", track=3, to=1), "only a bus"),
        (move("set_track", track=3, input="1"), "cannot have an input"),
        (move("remove_track", track=1), "must stay the first"),
        (move("move_track", track=3, to=0), "must stay the first"),
        (move("add_effect", track=9, kind="eq"), "no track 9"),
        (move("recall_scene", name="x"), "no scene 'x'"),
    ],
)
def test_what_cannot_play_is_refused_with_the_cause(edit, reason):
    state = mixer(*IN_A_ROW)
    unchanged, outcome, said = attempt(state, parse_action(*edit))
    assert (unchanged, outcome) == (state, "refused")
    assert reason in said


@pytest.mark.parametrize("place", ["2-3", "1-4", "65", "0", "speakers", "file:", "uxd:a\nb", "٣"])
def test_a_bad_place_is_invalid(place):
    for action, params in (move("set_track", track=3, input=place), move("feed_output", track=2, to=place)):
        with pytest.raises(InvalidError, match="must be"):
            parse_action(action, params)


def test_a_file_with_a_cycle_is_invalid():
    data = dump(mixer(*IN_A_ROW).settings)
    data["setup"]["mixer"]["tracks"][-1]["outputs"] = [3]
    with pytest.raises(InvalidError, match=r"mixer\.tracks cannot play.*cycle"):
        load(data, Settings)


def test_a_removed_track_takes_its_connections_and_its_id_with_it():
    state = mixer(*IN_A_ROW, move("duck_track", track=5, by=4), move("remove_track", track=4))
    assert (track_of(state, 3).outputs, track_of(state, 5).duck) == ((MAIN,), None)
    state = after(after(state, "remove_track", track=5), "add_track")
    assert [track.id for track in state.setup.mixer.tracks] == [1, MAIN, 3, 6]


def test_neither_undo_nor_a_reset_lifts_a_tracks_mute():
    state = mixer(move("set_track_gain", track=MAIN, value=-3), move("mute_track", track=MAIN))
    for action in ("undo", "factory_reset"):
        assert after(state, action).desk == state.desk
    state = after(state, "load_stream_mix")
    assert state.desk.muted == (MAIN, 3, 4)
    state = mixer(move("load_stream_mix"), move("mute_track", track=4), move("undo"))
    assert MAIN in state.desk.muted


def test_a_scene_brings_back_the_mix_and_its_effects_after_a_restart_but_never_the_microphone():
    saved = mixer(
        move("load_stream_mix"),
        move("add_effect", track=6, kind="eq"),
        move("mute_track", track=7),
        move("save_scene", name="방송"),
        move("set_parameter", track=6, index=0, name="low_db", value=4),
        move("mute_track", track=7),
        move("mute_track", track=1),
        move("switch_preset_slot", slot=3),
    )
    state = initial_state(CATALOGUE, load(dump(saved.settings), Settings))
    recalled = after(state, "recall_scene", name="방송")
    (before,), (now,) = track_of(state, 6).chain, track_of(recalled, 6).chain
    assert (now.id, now.values, before.values) == (before.id, {}, {"low_db": 4})
    assert (recalled.desk.muted, recalled.input_muted, recalled.setup.active_slot) == ((7,), True, 0)
    assert len({effect.id for effect in all_effects(recalled.setup)}) == 4


def test_a_backup_holds_the_mixer_but_cannot_put_a_file_on_air():
    state = mixer(move("add_track", input="file:/diary.wav"), move("feed_output", track=MAIN, to="uxd:/there"))
    backup = write_backup(state.settings, full=True)
    assert reduce(state, plan_import(backup, state).action).setup.mixer == state.setup.mixer
    elsewhere = plan_import(backup, fresh_state())
    imported = reduce(fresh_state(), elsewhere.action)
    assert (track_of(imported, 3).input, track_of(imported, MAIN).feeds[-1]) == ("", "recorder")
    assert sum("cannot connect the mixer" in remark for remark in elsewhere.remarks) == 2


def test_midi_moves_faders_and_mutes():
    fader = {"message": "cc", "number": 7, "mode": "continuous", "action": "set_track_gain"}
    button = {"message": "note", "number": 1, "mode": "note", "action": "mute_track"}
    store = Store(mixer(*(move("bind_midi", binding={**each, "params": {"track": MAIN}}) for each in (fader, button))))
    mapper = MidiMapper(store)
    mapper.handle(MidiMessage("cc", 1, 7, 127, "desk"))
    mapper.handle(MidiMessage("note", 1, 1, 127, "desk"))
    assert (track_of(store.state, MAIN).gain_db, store.state.desk.muted) == (12, (MAIN,))


def test_on_air_means_that_the_voice_reaches_a_way_out():
    state = mixer(*GROUPS, move("feed_output", track=3, to="uxd"))
    assert condition(state) == "idle"
    state = after(state, "set_send", track=1, to=3)
    assert (condition(state), listeners(state)) == ("on air", ("uxd",))
    assert condition(after(state, "mute_track", track=3)) == "idle"
