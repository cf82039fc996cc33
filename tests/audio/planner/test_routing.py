"""Several inputs on a track, several sends to a bus, and the meters of solo."""

import numpy as np
import pytest

from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.directpipe.fields import Fields
from dp.io.formats.directpipe.importing import plan_import
from dp.io.formats.directpipe.preset import read_preset, write_preset
from dp.io.server.auth.permissions import demands
from dp.io.server.osc.addresses import action_for, track_values
from dp.io.server.osc.packets import Message
from dp.state.devices import Devices
from dp.state.edits import changed, track_of
from dp.state.event import parse_action
from dp.state.model import Slot
from dp.state.reducer import attempt, reduce
from dp.state.snapshot import snapshot
from tests.support.mixing import MAIN, MixerRig, mixer, move
from tests.support.rack import after, fresh_state
from tests.support.sound import click_db, tone

MUSIC = 3
LEVELS = np.tile(np.float32([0, 0, 0.01, 0.02, 0.04, 0.08, 0.16, 0]), (4800, 1))
WITH_MUSIC = move("add_track", input="3-4")


def heard(rig):
    return rig.render(LEVELS)[-1, :2].tolist()


def test_a_track_sums_its_inputs_and_set_track_replaces_them_all():
    rig = MixerRig(mixer(WITH_MUSIC, *(move("connect_input", track=MUSIC, input=each) for each in ("5-6", "7"))))
    assert heard(rig) == pytest.approx([0.21, 0.26])
    rig.act("connect_input", track=MUSIC, input="3-4")
    assert heard(rig) == pytest.approx([0.2, 0.24])
    assert track_of(rig.state, MUSIC).input == "5-6"
    rig.act("set_track", track=MUSIC, input="4")
    assert heard(rig) == pytest.approx([0.02, 0.02])


def test_the_microphones_mute_covers_a_track_that_has_it_among_other_inputs():
    state = mixer(move("add_track", input="app:Game"), move("connect_input", track=MUSIC, input="1"))
    state = changed(after(state, "input_mute_toggle"), {"devices": Devices(input="Yeti")})
    assert MUSIC in snapshot(state).mix.muted


def test_a_further_input_names_a_file_only_for_an_administrator_and_never_from_a_backup():
    params = {"track": MUSIC, "input": "file:/secret.wav"}
    state = mixer(WITH_MUSIC, move("connect_input", **params), move("connect_input", track=MUSIC, input="desktop"))
    assert "administer" in dict(demands("connect_input", params, state))
    planned = plan_import(write_backup(state.settings, full=True), fresh_state())
    assert track_of(reduce(fresh_state(), planned.action), MUSIC).inputs == ("3-4", "desktop")


def test_named_sends_to_one_bus_are_summed_and_set_apart():
    rig = MixerRig(
        mixer(
            move("add_track", input="3-4", connected=False),
            move("set_send", track=MUSIC, to=MAIN),
            move("set_send", track=MUSIC, to=MAIN, name="Left", pan=-1),
            move("set_send", track=MUSIC, to=MAIN, name="Early", tap="pre_fader"),
        )
    )
    assert heard(rig) == pytest.approx([0.03, 0.04])
    rig.act("set_send_gain", track=MUSIC, to=MAIN, name="Early", value=-60)
    assert heard(rig) == pytest.approx([0.02, 0.02])
    rig.act("set_send", track=MUSIC, to=MAIN, name="Left", rename="Side")
    assert np.ptp(rig.render(LEVELS)[:, 0]) == 0
    moved = action_for(rig.state, Message(f"/dp/track/{MUSIC}/send/{MAIN}/2/gain", (-3.0,)))
    values = dict(track_values(rig.state, track_of(reduce(rig.state, moved), MUSIC)))
    assert [values[f"/dp/track/{MUSIC}/send/{MAIN}{n}/gain"] for n in ("", "/2", "/3")] == [0, -3, -60]

    audio = np.tile(tone(0.2), 4) * np.float32([0, 0, 1, 1, 0, 0, 0, 0])
    assert click_db(rig.play(audio, [move("remove_send", track=MUSIC, to=MAIN)])[480:, :2]) < -45
    assert heard(rig) == pytest.approx([0.01, 0])


@pytest.mark.parametrize(
    ("action", "params", "reason"),
    [
        ("connect_input", {"track": MAIN, "input": "3"}, "cannot have an input of its own"),
        ("connect_input", {"track": MUSIC, "input": "40"}, "at most 16 inputs"),
        ("set_send", {"track": MUSIC, "to": MAIN, "name": "New", "rename": "A"}, "has that name"),
        ("remove_send", {"track": MUSIC, "to": MAIN, "name": "B"}, "no send to track 2 called 'B'"),
        ("remove_send", {"track": MUSIC, "to": MAIN}, "send to track 2: 'A'"),
        ("add_track", {"after": 9}, "there is no track 9"),
    ],
)
def test_a_refusal_names_its_cause(action, params, reason):
    inputs = [move("connect_input", track=MUSIC, input=str(n)) for n in range(1, 16)]
    state = mixer(WITH_MUSIC, *inputs, move("set_send", track=MUSIC, to=MAIN, name="A"))
    assert reason in attempt(state, parse_action(action, params))[2]


def test_a_soloed_track_meters_before_its_fader_and_the_solo_bus_sums_them():
    def peaks_db():
        for _ in range(2):  # A meter holds its peak until it is read.
            rig.render(LEVELS)
            found = rig.planner.track_readings()[MUSIC].peak_db, rig.planner.mixer.solo_level().peak_db
        return [round(each) for each in found]

    rig = MixerRig(mixer(WITH_MUSIC, move("add_track", input="5-6"), move("set_track_gain", track=MUSIC, value=-20)))
    assert peaks_db() == [-54, -100]
    rig.act("solo_track", track=MUSIC)
    assert peaks_db() == [-34, -34]
    rig.act("solo_track", track=MUSIC + 1)
    assert peaks_db() == [-34, -20]
    rig.act("solo_track", track=MUSIC)
    assert peaks_db() == [-54, -22]


@pytest.mark.parametrize("bypassed", [False, True])
def test_an_inactive_effect_is_skipped_and_unloaded_and_a_preset_keeps_both_switches(bypassed):
    half = [
        move("add_effect", track=MUSIC, kind="gain"),
        move("set_parameter", track=MUSIC, index=0, name="gain_db", value=-6),
    ]
    rig = MixerRig(mixer(WITH_MUSIC, *half, move("plugin_bypass", track=MUSIC, bypassed=bypassed)))
    assert track_of(rig.state, MUSIC).chain[0] in snapshot(rig.state).standby
    rig.act("effect_active", track=MUSIC, index=0)
    assert heard(rig) == pytest.approx([0.01, 0.02])
    (effect,) = track_of(rig.state, MUSIC).chain
    assert effect not in snapshot(rig.state).standby
    preset = write_preset(Slot(chain=(effect,)))
    (read,) = read_preset(Fields(preset)).chain
    assert (preset["plugins"][0]["bypassed"], read.active, read.bypassed) == (True, False, bypassed)
