"""Gains, mutes and changes of chain, on the real core."""

import numpy as np
import pytest

from dp.audio.ports import nowhere
from dp.state.outputs import RECEIVER
from tests.support.rack import Rack, after, fresh_state, process, with_effects
from tests.support.sound import RATE, click_db, db, lag, noise, silence, speech, tone

MUTES = ["panic_mute", "input_mute_toggle", "toggle_mute"]


def delaying_state():
    """A chain that only delays, so that anything left in it would be heard."""
    return with_effects("noise_removal", amount=0)


def test_an_empty_chain_is_a_wire():
    audio = noise(0.2)
    assert np.array_equal(Rack(with_effects()).render(audio), audio)


@pytest.mark.parametrize("rate", [16000, 44100, 48000])
def test_output_does_not_depend_on_how_the_input_is_cut(rate):
    audio = (speech(rate=rate)[:rate] + noise(1, 0.003, rate)) * np.float32([4, 3])
    whole, *others = (process(fresh_state(), audio, rate, block) for block in (100000, 7, 128, 481))
    assert db(whole) > -40
    assert all(np.array_equal(whole, other) for other in others)


@pytest.mark.parametrize(
    "moves",
    [
        [
            ("set_volume", {"target": "output", "value": 0.1}),
            ("set_volume", {"target": "output", "value": 1}),
        ],
        [("set_volume", {"target": "input", "value": 0}), ("set_volume", {"target": "input", "value": 1})],
        *([(name, {})] for name in [*MUTES, "master_bypass"]),
        [("plugin_bypass", {"index": index}) for index in (0, 1, 2)],
        [("move_effect", {"index": 0, "to": 2})],
        [("remove_effect", {"index": 0}), ("add_effect", {"kind": "filter", "index": 0})],
        [("set_plugin_parameter", {"index": 0, "parameter": p, "value": v}) for p in (1, 0) for v in (0, 1)],
        [("set_parameter", {"index": 1, "name": "amount", "value": v}) for v in (100, 0)],
    ],
    ids=lambda moves: moves[0][0],
)
def test_moves_do_not_click(moves):
    state = after(fresh_state(), "set_parameter", index=1, name="amount", value=0)
    rack = Rack(state)
    heard = rack.play(tone(1.6), moves * (12 // len(moves)))
    assert click_db(heard) < -45
    assert 0.1 < np.abs(heard).max() < 0.3


@pytest.mark.parametrize("seconds", [0.5, 7])
def test_a_hundred_slot_switches_give_no_step_burst_or_growing_load(seconds):
    rack = Rack(after(delaying_state(), "add_effect", kind="filter"))
    heard = rack.play(tone(seconds), [("switch_preset_slot", {"slot": n % 2}) for n in range(1, 101)])
    assert click_db(heard) < -45
    assert np.abs(heard[4000:]).max() < 0.205
    assert len(rack.planner.plan(rack._snapshot)) < 24


def test_a_switch_to_a_slower_chain_leaves_no_hole():
    rack = Rack(after(delaying_state(), "master_bypass"))
    heard = rack.play(noise(0.4), [("master_bypass", {})])
    assert min(db(part) for part in np.array_split(heard, 80)) > db(noise(0.4)) - 5


@pytest.mark.parametrize("mute", MUTES)
def test_a_mute_is_heard_within_6_ms_whatever_the_chains_delay(mute):
    rack = Rack(delaying_state())
    assert db(rack.render(tone(0.2))[-500:]) > -20
    rack.act(mute)
    assert not rack.render(tone(0.2))[round(0.006 * RATE) :].any()


@pytest.mark.parametrize("mute", MUTES)
@pytest.mark.parametrize("muted_frames", [256, 700, 20000])
def test_nothing_said_before_or_during_a_mute_comes_out_after_it(mute, muted_frames):
    rack = Rack(after(delaying_state(), "add_effect", kind="filter"))
    rack.render(noise(0.2))
    rack.act(mute)
    rack.render(noise(1)[:muted_frames])
    rack.act(mute)
    assert not rack.render(silence(0.2)).any()
    assert db(rack.render(tone(0.2))[-500:]) > -20


def test_a_muted_line_runs_no_effect():
    rack = Rack(fresh_state())
    rack.play(tone(0.1), [("input_mute_toggle", {})])
    assert not {"denoise", "svf", "leveller"} & {op.node.kind for op in rack.planner.plan(rack._snapshot)}


def test_effect_state_survives_a_program_swap():
    audio = speech()[:RATE]
    replanned = Rack(fresh_state()).play(audio, [("xrun_reset", {})] * 20)
    assert np.array_equal(replanned, Rack(fresh_state()).render(audio))


def test_auto_gain_comes_back_from_a_mute_or_another_slot_at_the_level_it_had():
    rack = Rack(with_effects("auto_gain"))
    rack.render(speech(0, lufs=-30))
    learnt = rack.reading(0, "gain_db")
    rack.play(silence(1), [("panic_mute", {})] * 2 + [("next_preset", {}), ("previous_preset", {})])
    assert rack.reading(0, "gain_db") == pytest.approx(learnt, abs=0.1)
    assert learnt > 10


@pytest.mark.parametrize("rate", [16000, 22050, 44100, 48000, 96000, 192000])
def test_the_reported_delay_is_the_true_one(rate):
    rack = Rack(with_effects("noise_removal", "auto_gain"), rate)
    audio = speech(rate=rate)[:rate]
    # RNNoise's own high-pass leads the phase of a voice by some tens of microseconds.
    assert lag(audio, rack.render(audio)) == pytest.approx(rack.latency, abs=1 + rate / 12000)
    assert rack.latency / rate < (0.031 if rate == 48000 else 0.037)


@pytest.mark.parametrize("boundary", [2**31, 2**32])
def test_nothing_changes_as_the_frame_counter_passes(boundary):
    audio, moves = speech()[: RATE // 2], [("master_bypass", {})] * 2
    late = Rack(fresh_state(), first_frame=boundary - RATE // 4)
    assert np.array_equal(late.play(audio, moves), Rack(fresh_state()).play(audio, moves))
    assert late.core.statistics().frames > boundary


@pytest.mark.parametrize("kind", ["delay", "reverb"])
def test_a_path_that_was_muted_alone_gets_no_echo_of_what_it_missed(kind):
    rack = Rack(after(after(delaying_state(), "add_effect", kind=kind), "ipc_toggle"))
    rack.sinks[RECEIVER] = nowhere
    rack.act("toggle_mute")
    rack.render(noise(0.5))
    rack.act("toggle_mute")
    assert not rack.render(silence(1.5)).any()
    assert db(rack.render(tone(0.2))[-500:]) > -30
