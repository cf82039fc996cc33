import re

import numpy as np
import pytest

from dp.app.level_advice import LevelJudge
from dp.audio.telemetry import Probe
from tests.support.rack import Rack, after, with_effects
from tests.support.sound import cards, fan, silence

RATE = 16000


def talk(lufs):
    return np.concatenate([part for n in [*range(5)] * 2 for part in (cards(n, lufs, RATE), silence(0.3, RATE))])


def advice(audio, input_gain=1.0, muted=False, **auto_gain):
    state = after(with_effects("auto_gain", **auto_gain), "set_volume", target="input", value=input_gain)
    rack, judge = Rack(after(state, "input_mute_toggle") if muted else state, RATE, block=1600), LevelJudge()
    probe, given = Probe(rack.core, rack.planner), []
    for start in range(0, len(audio), RATE // 10):
        rack.render(audio[start : start + RATE // 10].clip(-1, 1))
        given.append(judge.advice(rack.state, probe.read(), start / RATE))
    return [text for text in given if text]


def test_a_quiet_microphone_draws_one_notice_that_says_what_to_turn():
    (text,) = advice(talk(-55))
    assert int(re.search(r"too quiet, by about (\d+) dB", text)[1]) == pytest.approx(25, abs=1)
    assert "gain knob" in text


def test_dps_own_input_gain_is_named_when_it_is_the_cause():
    (text,) = advice(talk(-28), input_gain=0.1)
    assert "Turn up dp's input gain" in text


@pytest.mark.parametrize("input_gain", [0.3, 1, 2])
def test_clipping_draws_one_notice_whatever_the_input_gain(input_gain):
    (text,) = advice(talk(-6), input_gain)
    assert "clipping" in text


@pytest.mark.parametrize(
    ("lufs", "options"),
    [
        (-26, {}),
        (-38, {}),
        (-30, {"max_gain_db": 0}),
        (-50, {"max_gain_db": 40}),
        (-19, {"input_gain": 2}),
        (-6, {"muted": True}),
        (-6, {"input_gain": 0}),
    ],
)
def test_a_level_that_does_no_harm_draws_none(lufs, options):
    assert not advice(talk(lufs), **options)


def test_nor_does_one_shout_or_an_empty_room():
    audio = talk(-26)
    audio[8 * RATE : 9 * RATE] *= 20
    assert not advice(audio)
    assert not advice(fan(15, 0.001, RATE))
