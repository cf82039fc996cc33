"""A lane's own effects, the wet range, and edits made while lanes play."""

import numpy as np
import pytest

from dp.state.event import parse_action
from dp.state.reducer import attempt
from dp.state.soundboard import lane_id
from tests.support.lanes import Pads, sound_file, steady, with_lanes
from tests.support.mixing import move
from tests.support.sound import RATE, click_db, db, tone

SIDE = np.float32([1, -1])  # No width at all silences this.
NARROW = {"effect": "widener", "on": "microphone", "values": {"width": 0, "spread": 0}}
HALF = {"kind": "gain", "values": {"gain_db": -6.0206}}


def test_a_lanes_effects_are_always_on_its_own_sound_and_come_before_its_hold(tmp_path):
    sound = sound_file(tmp_path, steady(1) * SIDE)
    hold = NARROW | {"on": "lane", "values": {"width": 50, "spread": 0}}
    pads = Pads(with_lanes({"sound": sound, "effects": [HALF], "hold": hold}, {"sound": sound, "gain_db": -20}))
    pads.tap(1)
    assert pads.hear(0.05)[-1, 0] == pytest.approx(0.02, abs=1e-4)
    pads.tap(0, down=True)
    assert pads.hear(0.05)[-1, 0] == pytest.approx(0.02 + 0.05, abs=1e-4)
    pads.tap(0, down=False)
    assert pads.hear(0.2)[-1, 0] == pytest.approx(0.02 + 0.1, abs=1e-4)


def test_a_lanes_effects_are_edited_without_a_click(tmp_path):
    pads = Pads(with_lanes({"sound": sound_file(tmp_path, tone(2))}))
    pads.tap(0)
    heard = [pads.hear(0.1)]
    for action, params in [
        move("add_lane_effect", kind="gain"),
        move("set_lane_effect", index=0, values=HALF["values"]),
        move("add_lane_effect", kind="gain"),
        move("set_lane_effect", index=1, values=HALF["values"], to=0),
        move("set_lane_effect", index=0, bypassed=True),
        move("remove_lane_effect", index=1),
    ]:
        pads.act(action, lane="0", **params)
        heard.append(pads.hear(0.1))
    assert [round(db(part[2400:]) - db(heard[0][2400:])) for part in heard] == [0, 0, -6, -6, -12, -6, 0]
    assert click_db(np.concatenate(heard)[2400:]) < -50


def test_panic_leaves_nothing_in_a_lanes_reverb(tmp_path):
    reverb = {"kind": "reverb", "values": {"decay_s": 10, "mix": 100}}
    pads = Pads(with_lanes({"sound": sound_file(tmp_path, tone(0.1)), "effects": [reverb]}))
    pads.tap(0)
    assert db(pads.hear(0.3)[-2400:]) > -60
    pads.act("panic_mute")
    pads.hear(0.006)
    pads.act("panic_mute")
    assert not pads.hear(0.2).any()


@pytest.mark.parametrize(
    ("action", "params", "reason"),
    [
        ("add_lane_effect", {"kind": "gain"}, "at most 8 effects"),
        ("set_lane_effect", {"index": 8}, "there is no effect 8"),
        ("set_lane_effect", {"index": 1, "values": {"size": 1}}, "effects[1].values has no 'size'"),
        ("set_lane_effect", {"index": 1, "values": {"gain_db": 999}}, "effects[1].values.gain_db must be from"),
    ],
)
def test_a_bad_lane_effect_is_refused(action, params, reason):
    _, outcome, said = attempt(with_lanes({"effects": [HALF] * 8}), parse_action(action, {"lane": "0", **params}))
    assert (outcome, reason in said) == ("refused", True)


@pytest.mark.parametrize("effect", ["low_pass", "bitcrush", "chorus", "reverb", "widener"])
def test_any_hold_at_half_wet_is_half_way_between_dry_and_wet(effect):
    def heard(wet):
        pads = Pads(with_lanes({"hold": {"effect": effect, "on": "microphone", "wet": {"start": wet, "end": wet}}}))
        pads.tap(0, down=True)
        return pads.render(audio)

    audio = tone(0.1, 3000) * np.float32([1, 0.3])
    assert np.array_equal(heard(0), audio)
    wet = heard(100)
    assert np.abs(wet - audio).max() > 1e-4
    np.testing.assert_allclose(heard(50), (audio + wet) / 2, atol=1e-6)


def test_the_wet_share_follows_the_sweep():
    pads = Pads(with_lanes({"hold": NARROW | {"wet": {"start": 20, "end": 80}, "time_ms": 400}}))
    pads.tap(0, down=True)
    wet = 100 * (1 - pads.render(steady(0.5) * SIDE)[:, 0] / 0.2)
    np.testing.assert_allclose(wet[480:], np.interp(np.arange(480, len(wet)), [0, 0.4 * RATE], [20, 80]), atol=2)


@pytest.mark.parametrize(
    "edit",
    [
        move("remove_lane", lane="0"),
        move("add_lane", name="More", sound="dp:hat"),
        move("set_lane", lane="0", sound="dp:snare"),
        move("set_lane", lane="1", name="Renamed"),
        move("set_lane", lane="1", key="q", tail_ms=200),
        move("set_hold", lane="0", preset="reverb"),
        move("set_hold", lane="1", hold=NARROW | {"wet": {"start": 0, "end": 100}, "release_ms": 60}),
    ],
    ids=str,
)
def test_a_held_sweep_and_a_sound_go_on_through_an_edit_and_the_key_still_releases(tmp_path, edit):
    def play(edits):
        held = {"sound": sound, "hold": NARROW | {"wet": {"start": 0, "end": 100}}}
        pads = Pads(with_lanes({"sound": "dp:kick"}, held))
        pads.tap(1, down=True)
        heard = pads.play(steady(0.3) * SIDE, edits)
        pads.tap(1, down=False)
        assert pads.render(steady(0.2) * SIDE)[-1] == pytest.approx([0.25, -0.15])
        assert not pads.planner.changing
        return heard

    sound = sound_file(tmp_path, steady(1, 0.05))
    np.testing.assert_allclose(play([edit]), play([move("xrun_reset")]), atol=1e-6)


def test_another_effect_takes_over_a_held_key_where_the_sweep_had_got_to():
    pads = Pads(with_lanes({"hold": {"effect": "chorus", "on": "microphone", "time_ms": 1000}}))
    pads.tap(0, down=True)
    pads.hear(0.5)
    pads.act("set_hold", lane="0", hold=NARROW | {"time_ms": 1000, "wet": {"start": 0, "end": 100}})
    assert pads.render(steady(0.1) * SIDE)[-1, 0] == pytest.approx(0.2 * 0.4, abs=0.005)


def test_a_press_that_races_an_edit_plays_its_own_lane(tmp_path):
    quiet, loud = (sound_file(tmp_path, steady(0.04, n), name=f"{n}.wav") for n in (0.01, 0.1))
    pads = Pads(with_lanes({"sound": "dp:kick"}, {"sound": quiet}, {"sound": loud}))
    pads.tap(1)
    pads.act("remove_lane", lane="0")
    assert pads.hear(0.05).max() == pytest.approx(0.01, abs=1e-4)

    pads.act("set_lane", lane="2", name="Loud")
    pads.press((lane_id("2"), True))  # The keyboard's process has not heard of the new name yet.
    assert pads.hear(0.05).max() == pytest.approx(0.1, abs=1e-4)

    for name, late_s, level in [("Soon", 0.05, 0.1), ("Too late", 0.3, 0)]:
        pads.press((lane_id(name), True))  # The engine has not heard of the lane yet.
        pads.hear(late_s)
        pads.act("add_lane", name=name, sound=loud)
        assert pads.hear(0.05).max() == pytest.approx(level, abs=1e-4)
