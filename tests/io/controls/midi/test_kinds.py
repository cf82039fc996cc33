"""Endless knobs, latching buttons, pitch bend and 14-bit pairs, and how Learn tells them apart."""

from itertools import pairwise

import pytest

from dp.io.controls.midi.feedback import Feedback
from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.directpipe.importing import plan_import
from tests.io.controls.midi.rig import Controller
from tests.support.rack import fresh_state

GAIN = {"action": "set_volume", "params": {"target": "input"}}
KNOBS = {"twos_complement": (1, 127), "binary_offset": (65, 63), "sign_magnitude": (1, 65)}  # Right, left.


def learning(action="set_volume", **params):
    desk = Controller()
    desk.act("learn_midi", action=action, arguments={"target": "input"} if action == "set_volume" else {}, **params)
    return desk


def gains(desk, messages, kind="cc"):
    """The gain before, and after each (number, value)."""
    seen = [desk.state.setup.input_gain]
    for number, value in messages:
        desk.send(value, kind=kind, number=number)
        seen.append(desk.state.setup.input_gain)
    return seen


def largest_step(levels):
    return max(abs(a - b) for a, b in pairwise(levels))


def learnt(desk):
    (binding,) = desk.state.setup.controls.midi
    assert binding == desk.state.status.midi.learnt
    return binding


def due(desk, feedback):
    return [(m.kind, m.number, m.value) for m in feedback.due(desk.state, ["nano KONTROL"], now=0)]


@pytest.mark.parametrize("encoding", KNOBS)
@pytest.mark.parametrize("right_first", [True, False])
@pytest.mark.parametrize("clicks", [2, 40])
def test_learn_finds_an_endless_knobs_encoding_with_no_jump(encoding, right_first, clicks):
    desk, (right, left) = learning(), KNOBS[encoding]
    first, second = (right, left) if right_first else (left, right)
    assert largest_step(gains(desk, [(7, first)] * clicks + [(7, second)] * 2)) < 0.04
    assert (learnt(desk).mode, learnt(desk).encoding) == ("relative", encoding)
    before, up, down = gains(desk, [(7, right), (7, left)])
    assert (up - before, down) == pytest.approx((2 / 127, before))


@pytest.mark.parametrize(("encoding", "rest"), [*((each, 0) for each in KNOBS), ("binary_offset", 64)])
def test_learn_finds_a_knob_that_sends_a_resting_value_between_clicks(encoding, rest):
    desk, (right, left) = learning(), KNOBS[encoding]
    assert largest_step(gains(desk, [(7, value) for value in [rest, right] * 4 + [rest, left] * 4])) < 0.04
    assert (learnt(desk).mode, learnt(desk).encoding) == ("relative", encoding)


def test_a_knob_that_is_spun_hard_during_learn_is_not_taken_for_a_fader():
    desk = learning()
    assert largest_step(gains(desk, [(7, value) for value in (1, 1, 4, 9, 18, 22, 9, 2, 1, 127, 127, 120)])) < 0.25
    assert (learnt(desk).mode, learnt(desk).encoding) == ("relative", "twos_complement")


def test_learn_follows_an_nrpns_value_and_not_its_repeated_number():
    desk = learning()
    moves = [[(99, 1), (98, 2), (6, value >> 7), (38, value & 127)] for value in range(7000, 9001, 40)]
    levels = gains(desk, [message for move in moves for message in move])
    assert (learnt(desk).message, learnt(desk).number) == ("cc14", 6)
    assert largest_step(levels) < 0.05
    assert levels[-1] == pytest.approx(2 * 9000 / 16383)


def test_an_endless_knob_speeds_up_stops_at_the_ends_and_steps_through_a_list():
    desk = Controller(**GAIN, mode="relative")
    assert gains(desk, [(7, 5), (7, 0), (7, 63)]) == pytest.approx([1, 1 + 10 / 127, 1 + 10 / 127, 1 + 40 / 127])
    assert gains(desk, [(7, 113)] * 8)[-1] == 0
    desk = Controller(action="set_parameter", params={"index": 1, "name": "strength"}, mode="relative")
    assert [desk.send(value) and desk.state.setup.chain[1].values["strength"] for value in (127, 1, 1)] == [0, 1, 2]


@pytest.mark.parametrize("start", [0, 1, 20, 60, 70, 127])
@pytest.mark.parametrize("number", [7, 40])
def test_a_learnt_fader_takes_over_where_the_level_is(start, number):
    desk = learning()
    sweep = [*range(start, 127), *range(127, -1, -1)]
    levels = gains(desk, [(number, value) for value in sweep])
    assert (learnt(desk).mode, learnt(desk).message, levels[-1]) == ("continuous", "cc", 0)
    assert largest_step(levels) < 0.05


@pytest.mark.parametrize("halves", ["high first", "low first", "high only when it changes"])
def test_learn_finds_a_14_bit_pair(halves):
    desk, messages, high = learning(), [], 7000 >> 7
    for value in range(7000, 9001, 40):
        pair = [(7, value >> 7), (39, value & 127)]
        messages += {"high first": pair, "low first": pair[::-1]}.get(halves, pair[high == value >> 7 :])
        high = value >> 7
    levels = gains(desk, messages)
    assert (learnt(desk).message, learnt(desk).number) == ("cc14", 7)
    assert largest_step(levels) < 0.05
    assert levels[-1] == pytest.approx(2 * 9000 / 16383)


def test_a_14_bit_fader_never_runs_backwards_between_its_halves():
    falling = [half for value in range(9000, 7000, -10) for half in ((7, value >> 7), (39, value & 127))]
    levels = gains(Controller(**GAIN, message="cc14", mode="continuous"), falling)[2:]
    assert levels == sorted(levels, reverse=True)


def test_a_button_32_above_a_learnt_fader_is_not_its_low_half():
    desk = learning()
    gains(desk, [(0, 30), (0, 31), (32, 127)])
    assert learnt(desk).message == "cc"


def test_learn_takes_pitch_bend_and_not_the_touch_before_it():
    desk = learning()
    desk.send(127, kind="note", number=104)
    levels = gains(desk, [(0, value) for value in (*range(4000, 16383, 100), 16383)], kind="pitch_bend")
    assert (learnt(desk).message, levels[-1]) == ("pitch_bend", 2)
    assert largest_step(levels) < 0.05


@pytest.mark.parametrize(
    ("kind", "timed_values", "mode"),
    [
        ("cc", [(0, 127), (0.1, 0)], "toggle"),
        ("cc", [(0, 127), (2, 0)], "latching"),
        ("cc", [(0, 0)], "latching"),
        ("cc", [(0, 127), (2, 0), (3, 127), (3.1, 0)], "toggle"),
        ("cc", [(0, 127), (1, 127)], "trigger"),
        ("note", [(0, 90), (0.1, 0)], "note"),
        ("note", [(0, 127), (2, 0)], "latching"),
    ],
)
def test_learn_tells_buttons_apart_and_does_not_unmute(kind, timed_values, mode):
    desk = learning("input_mute_toggle")
    desk.act("input_mute_toggle", muted=True)
    for desk.now, value in timed_values:
        desk.send(value, kind=kind)
    assert (learnt(desk).mode, desk.state.input_muted) == (mode, True)


def test_a_mode_that_the_user_gave_or_changed_is_kept_and_one_undo_removes_a_revised_binding():
    desk = learning("input_mute_toggle", mode="toggle")
    desk.send(127, 127)
    assert learnt(desk).mode == "toggle"

    desk = learning()
    desk.send(1)
    desk.act("bind_midi", binding={**GAIN, "message": "cc14", "number": 7, "mode": "continuous"}, index=0)
    desk.send(1, 1)
    assert [binding.message for binding in desk.state.setup.controls.midi] == ["cc14"]

    desk = learning()
    desk.send(1, 1)
    desk.act("undo")
    assert desk.state.setup.controls.midi == ()


def test_a_latching_button_sets_a_switch_and_fires_anything_else_on_every_press():
    desk = Controller(action="input_mute_toggle", mode="latching")
    assert [desk.send(value) and desk.state.input_muted for value in (127, 0, 127, 0)] == [True, False, True, False]
    desk = Controller(action="input_mute_toggle", params={"muted": False}, mode="latching")
    assert [desk.send(value) and desk.state.input_muted for value in (0, 127)] == [True, False]
    assert Controller(action="next_preset", mode="latching").send(127, 0, 0, 127) == [1, 1, 0, 1]
    assert Controller(action="next_preset", mode="trigger").send(127, 127, 0) == [1, 1, 0]


@pytest.mark.parametrize(
    ("binding", "expected"),
    [
        ({"mode": "relative"}, [("cc", 7, 32)]),
        ({"mode": "continuous", "message": "cc14"}, [("cc", 7, 32), ("cc", 39, 0)]),
        ({"mode": "continuous", "message": "pitch_bend"}, [("pitch_bend", 0, 4096)]),
    ],
)
def test_feedback_is_in_the_controls_own_form(binding, expected):
    desk = Controller(**GAIN, **binding, feedback=True)
    feedback = Feedback(desk.mapper)
    desk.act("set_volume", target="input", value=0.5)
    assert (due(desk, feedback), due(desk, feedback)) == (expected, [])


def test_a_latching_buttons_light_follows_the_state_even_when_its_press_is_blocked():
    desk = Controller(action="master_bypass", mode="latching", feedback=True)
    feedback = Feedback(desk.mapper)
    desk.act("master_bypass")
    assert due(desk, feedback) == [("cc", 7, 127)]
    desk.act("panic_mute")
    desk.send(0)
    assert due(desk, feedback) == [("cc", 7, 127)]


@pytest.mark.parametrize(
    ("binding", "reason"),
    [
        ({"message": "pitch_bend", "mode": "toggle"}, "must be continuous"),
        ({"message": "cc14", "number": 40, "mode": "continuous"}, "below 32"),
        ({"message": "note", "mode": "relative"}, "only a cc"),
    ],
)
def test_a_binding_that_no_control_could_work_is_refused(binding, reason):
    assert reason in Controller().act("bind_midi", binding={"number": 1, **GAIN, **binding}).reason


def test_a_backup_keeps_the_kinds_that_directpipe_lacks():
    desk = Controller(**GAIN, mode="relative", encoding="binary_offset")
    backup = write_backup(desk.state.settings, full=False)
    assert backup["controlConfig"]["midi"] == []
    assert plan_import(backup, fresh_state()).action.settings.setup.controls == desk.state.setup.controls
