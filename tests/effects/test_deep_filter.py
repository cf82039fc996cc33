"""Noise Removal with DeepFilterNet3. test_noise_removal.py has what it shares with RNNoise."""

import functools

import numpy as np
import pytest
from pystoi import stoi

from dp.audio.offline import SETTLE_S
from dp.effects.noise_removal import DEEP_FILTER, RNNOISE
from dp.state.events.noise_models import ModelsFound
from dp.state.reducer import reduce
from dp.state.snapshot import snapshot
from tests.support.models import HOP, REFERENCE_DELAY, Reference, with_deep_filter
from tests.support.rack import Rack, process, with_effects
from tests.support.sound import RATE, click_db, db, fan, lag, noise, silence, speech, tone

every_delay = pytest.mark.parametrize(("delay", "ms"), [(0, 40), (1, 30), (2, 20)])
PAUSE = slice(RATE // 2, RATE * 9 // 10)


def deep_filter(**values):
    return with_deep_filter(with_effects("noise_removal", **values))


@functools.cache
def sentence(rate=RATE):
    """Clean, and in noise. It starts after a second."""
    clean = np.concatenate([silence(1, rate), speech(rate=rate)[: 2 * rate]])
    return clean, clean + fan(3, 0.012, rate)


def test_it_matches_the_makers_library_on_real_speech():
    noisy = sentence()[1]
    theirs = Reference().process(noisy[:, 0])[REFERENCE_DELAY:]
    lead = -round(SETTLE_S * RATE) % HOP  # So that both cut the signal into the same hops.
    ours = process(deep_filter(), np.pad(noisy, [(lead, 0), (0, 0)]))[lead:][: len(theirs), 0]
    assert db(ours - theirs) < db(theirs) - 38
    assert db((ours - theirs)[PAUSE]) < db(theirs[PAUSE]) - 20


@pytest.mark.parametrize(("rate", "delay"), [(16000, 0), (44100, 1), (48000, 2), (96000, 0)])
def test_it_cleans_speech_at_every_rate_and_delay(rate, delay):
    clean, noisy = sentence(rate)
    heard, pause = process(deep_filter(delay=delay), noisy, rate), slice(rate // 2, rate * 9 // 10)
    assert db(noisy[pause]) - db(heard[pause]) > 20
    assert db(heard - clean) < db(noisy - clean) - 3
    assert stoi(clean[:, 0], heard[:, 0], rate) > stoi(clean[:, 0], noisy[:, 0], rate)


@every_delay
def test_the_reported_delay_is_the_true_one(delay, ms):
    rack, voice = Rack(deep_filter(delay=delay)), speech()[:RATE]
    assert lag(voice, rack.render(voice)) == rack.latency == ms * 48 - 1
    assert rack.reading(0, "networks") == 1


@every_delay
def test_work_done_between_frames_does_not_change_the_result(delay, ms):
    audio, state = sentence()[1][RATE : RATE * 3 // 2], deep_filter(delay=delay)
    assert np.array_equal(process(state, audio, block=37), process(state, audio, block=4096))


@every_delay
def test_it_forgets_everything_at_a_mute(delay, ms):
    def heard_after(before):
        rack = Rack(deep_filter(delay=delay))
        rack.play(before, [("input_mute_toggle", {})])
        rack.act("input_mute_toggle")
        return rack.render(sentence()[1][RATE : RATE * 5 // 4])

    after_a_voice = heard_after(speech(0)[: RATE // 2] * np.float32([1, 0.5]))
    assert np.array_equal(after_a_voice, heard_after(silence(0.5)))
    assert db(after_a_voice) > -40


def test_amount_and_the_limit_bound_the_cut():
    noisy = sentence()[1][:RATE]
    assert np.array_equal(process(deep_filter(amount=0), noisy), noisy)
    for values, cut_db in (({"amount": 50}, 6), ({"limit_db": 12}, 12)):
        assert db(noisy[PAUSE]) - db(process(deep_filter(**values), noisy)[PAUSE]) == pytest.approx(cut_db, abs=0.5)


def test_its_gate_is_off_until_asked_for_and_then_passes_the_voice():
    clean, noisy = sentence()
    assert process(deep_filter(), noisy[:RATE])[PAUSE].all()
    gated = process(deep_filter(deep_filter_gate=1), noisy)
    assert not gated[PAUSE].any()
    assert db(gated[RATE:]) > db(clean[RATE:]) - 2


@every_delay
def test_keep_loud_passes_an_outburst_untouched(delay, ms):
    audio = np.concatenate([silence(1), noise(0.5, 0.1)]) + fan(1.5, 0.003)
    heard, outburst = process(deep_filter(keep_loud=1, delay=delay), audio), slice(RATE, -RATE // 10)
    assert db((heard - audio)[outburst]) < db(audio[outburst]) - 25
    assert db(heard[PAUSE]) < db(audio[PAUSE]) - 25


def test_it_recovers_from_samples_that_are_not_finite():
    clean, noisy = sentence()
    spoilt = noisy.copy()
    spoilt[1000:1003] = [[np.nan], [np.inf], [1e38]]
    assert db(process(deep_filter(), spoilt)[2 * RATE :]) == pytest.approx(db(clean[2 * RATE :]), abs=3)


@pytest.mark.parametrize(
    ("model", "installed", "playing"),
    [(0, False, RNNOISE), (0, True, DEEP_FILTER), (RNNOISE, True, RNNOISE), (DEEP_FILTER, False, RNNOISE)],
)
def test_the_choice_of_model(model, installed, playing):
    state = with_effects("noise_removal", model=model)
    assert Rack(with_deep_filter(state) if installed else state).reading(0, "model") == playing


def test_a_change_of_model_or_delay_makes_no_click():
    rack = Rack(with_effects("noise_removal", keep_loud=1))
    states = [with_deep_filter(rack.state), deep_filter(keep_loud=1, delay=2)]
    states.append(reduce(states[-1], ModelsFound(())))
    first, *pieces = np.split(tone(1.6), 4)
    heard, played = [rack.render(first)], []
    for state, piece in zip(states, pieces, strict=True):
        rack.follow(snapshot(state))
        heard.append(rack.render(piece))
        played.append((rack.reading(0, "model"), rack.latency // 48 + 1))
    assert played == [(DEEP_FILTER, 40), (DEEP_FILTER, 20), (RNNOISE, 30)]
    assert click_db(np.concatenate(heard)[RATE // 4 :]) < -55


def test_the_voice_goes_on_while_it_takes_over():
    voice, rack = speech(0)[: 2 * RATE], Rack(with_effects("noise_removal"))
    start = RATE // 2 + int(np.argmax(np.abs(voice[RATE // 2 : RATE * 3 // 2, 0]))) - RATE // 20
    rack.render(voice[:start])
    rack.follow(snapshot(with_deep_filter(rack.state)))
    heard = rack.render(voice[start:])[rack.latency :]
    for at in range(0, RATE // 5, RATE // 25):
        assert db(heard[at : at + RATE // 25]) > db(voice[start + at :][: RATE // 25]) - 5
