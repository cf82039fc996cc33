import numpy as np
import pytest
from scipy import signal

from tests.support.models import with_deep_filter
from tests.support.rack import Rack, process, with_effects
from tests.support.sound import RATE, cards, db, fan, loudness, noise, silence, speech, stereo, tone

LOW_RATE = 16000


def reading(lufs, rate=RATE):
    return np.concatenate([part for n in range(5) for part in (speech(n, lufs, rate), silence(0.5, rate))])


def talk(lufs, seconds, sentence=cards):
    """At 16 kHz, which is all that the recordings hold, and cheap."""
    parts = [part for n in range(5) for part in (sentence(n, lufs, LOW_RATE), silence(0.3, LOW_RATE))]
    return np.resize(np.concatenate(parts), (round(seconds * LOW_RATE), 2))


def auto_gain(*before, **values):
    return Rack(with_effects(*before, "auto_gain", **values), RATE if before else LOW_RATE, block=4096)


def gains(rack, audio):
    """The gain after each tenth of a second."""
    audio = signal.resample_poly(audio, rack.core.rate, LOW_RATE, axis=0)
    parts, last = np.array_split(audio, len(audio) * 10 // rack.core.rate), len(rack.state.setup.chain) - 1
    return np.array([(rack.render(part), rack.reading(last, "gain_db"))[1] for part in parts])


@pytest.mark.parametrize(
    ("given", "target", "rate"),
    [(-35, -15, 48000), (-12, -24, 48000), (-26, -15, 16000), (-26, -20, 44100), (-20, -11, 48000)],
)
def test_speech_reaches_the_target(given, target, rate):
    heard = process(with_effects("auto_gain", target_lufs=target), reading(given, rate), rate)
    assert loudness(heard[4 * rate :], rate) == pytest.approx(target, abs=1)


@pytest.mark.parametrize("rate", [16000, 48000, 192000])
@pytest.mark.parametrize("hz", [50, 1000, 6000])
def test_its_loudness_meter_agrees_with_pyloudnorm(hz, rate):
    rack, audio = Rack(with_effects("auto_gain"), rate), tone(1, hz, 0.1, rate)
    rack.render(audio)
    assert rack.reading(0, "loudness_lufs") == pytest.approx(loudness(audio, rate), abs=0.2)


def test_it_follows_a_speaker_who_moves_away_and_back():
    heard = process(with_effects("auto_gain"), np.concatenate([reading(-20), reading(-29), reading(-20)]))
    for part in np.array_split(heard, 3):
        assert loudness(part[10 * RATE :]) == pytest.approx(-15, abs=1.5)


def test_it_boosts_no_further_than_allowed():
    heard = process(with_effects("auto_gain", max_gain_db=6), reading(-35))
    assert loudness(heard[4 * RATE :]) == pytest.approx(loudness(reading(-35)[4 * RATE :]) + 6, abs=0.1)


@pytest.mark.parametrize("room", [0, 0.001, 0.008])
def test_it_holds_through_a_long_pause_and_the_next_word_does_not_burst(room):
    rack = Rack(with_effects("auto_gain"), block=4096)
    rack.render(reading(-22) + fan(len(reading(-22)) / RATE, room))
    before = rack.reading(0, "gain_db")
    rack.render(fan(60, room))
    assert rack.reading(0, "gain_db") == pytest.approx(before, abs=1)
    word = speech(0, -22)[: RATE // 2]
    assert db(rack.render(word)) - db(word) < before + 1


@pytest.mark.parametrize("rate", [16000, 48000])
@pytest.mark.parametrize("ceiling", [-1, -6])
def test_true_peaks_stay_under_the_ceiling(ceiling, rate):
    between_samples = stereo(np.sin(np.pi / 2 * np.arange(rate // 4) + np.pi / 4) * np.hanning(rate // 4) * 1.4)
    bursts = signal.resample_poly(noise(0.5, 1, rate * 5 // 6), 6, 5, axis=0)
    audio = np.concatenate([speech(lufs=-30, rate=rate), speech(lufs=-6, rate=rate), between_samples, bursts])
    heard = process(with_effects("auto_gain", target_lufs=-6, ceiling_db=ceiling), audio, rate)
    peak = 20 * np.log10(np.abs(signal.resample_poly(heard, 4, 1, axis=0)).max())
    assert ceiling - 0.5 < peak < ceiling + 0.15


@pytest.mark.parametrize("sentence", [speech, cards])
@pytest.mark.parametrize(("seconds", "louder_db"), [(1, 24), (1, 12), (4, 18)])
def test_the_level_is_back_two_seconds_after_a_shout_or_a_laugh(sentence, seconds, louder_db):
    steady = talk(-30, 16 + seconds, sentence)
    shouted, shout = steady.copy(), slice(10 * LOW_RATE, (10 + seconds) * LOW_RATE)
    shouted[shout] = (shouted[shout] * 10 ** (louder_db / 20)).clip(-1, 1)
    assert gains(auto_gain(), shouted)[-40:] == pytest.approx(gains(auto_gain(), steady)[-40:], abs=2)


@pytest.mark.parametrize(("sentence", "television", "down_db"), [(speech, cards, 14), (cards, speech, 16)])
def test_a_television_in_a_long_pause_is_not_lifted(sentence, television, down_db):
    rack = auto_gain()
    learnt = gains(rack, talk(-22, 15, sentence))[-1]
    assert gains(rack, talk(-22 - down_db, 50, television)).max() < learnt + 1.5


def test_a_much_quieter_voice_is_followed_in_the_end_and_the_speaker_does_not_come_back_loud():
    rack = auto_gain()
    learnt = gains(rack, talk(-20, 8))[-1]
    assert gains(rack, talk(-35, 60))[-1] == pytest.approx(learnt + 15, abs=1.5)
    assert gains(rack, talk(-20, 2))[4:].max() < learnt + 3


def test_one_laugh_after_another_does_not_become_the_speakers_level():
    rack, turn = auto_gain(), np.concatenate([talk(-15, 3.5), talk(-30, 10)])
    gains(rack, talk(-30, 6))
    for _ in range(4):
        assert gains(rack, turn)[60:] == pytest.approx(15, abs=2.5)


def test_a_television_that_was_on_first_gives_way_to_the_speaker_in_three_turns():
    rack, turn = auto_gain(), np.concatenate([talk(-20, 6), talk(-36, 8, speech)])
    gains(rack, np.concatenate([talk(-36, 15, speech), turn, turn, turn]))
    assert gains(rack, np.concatenate([turn, turn])) == pytest.approx(5, abs=3)


def test_after_an_unmute_a_much_quieter_voice_is_the_speaker():
    rack = auto_gain()
    learnt = gains(rack, talk(-20, 15))[-1]
    rack.play(silence(1, LOW_RATE), [("input_mute_toggle", {})] * 2)
    assert gains(rack, talk(-35, 5))[-1] == pytest.approx(learnt + 15, abs=2)


def test_a_microphone_that_clipped_is_followed_when_it_is_turned_down():
    rack = auto_gain()
    gains(rack, talk(-8, 15).clip(-1, 1))
    assert gains(rack, talk(-28, 5))[-1] == pytest.approx(13, abs=2)


def test_a_thump_before_the_first_word_is_not_taken_for_the_speaker():
    audio = np.concatenate([noise(0.4, 0.3, LOW_RATE), silence(1, LOW_RATE), talk(-32, 5)])
    assert gains(auto_gain(), audio)[-1] == pytest.approx(17, abs=2)


@pytest.mark.parametrize("before", [(), ("noise_removal",)])
def test_a_very_quiet_microphone_gets_all_the_gain_and_its_level_is_reported(before):
    rack = auto_gain(*before)
    assert gains(rack, talk(-55, 6) + noise(6, 3e-5, LOW_RATE))[-1] > 21.5
    assert rack.reading(len(before), "speaker_lufs") == pytest.approx(-55, abs=2)


def test_a_very_quiet_microphone_survives_deepfilternet_too():
    rack, audio = (
        Rack(with_deep_filter(with_effects("noise_removal", "auto_gain")), block=4096),
        reading(-55)[: 6 * RATE],
    )
    heard = rack.render(audio + noise(6, 3e-5))
    assert loudness(heard[4 * RATE :]) - loudness(audio[4 * RATE :]) == pytest.approx(22, abs=1)
    assert rack.reading(1, "speaker_lufs") == pytest.approx(-55, abs=2)


def test_a_raised_freeze_level_holds_for_a_voice_too():
    assert not gains(auto_gain(freeze_db=-30), talk(-45, 6)).any()


@pytest.mark.parametrize("before", [(), ("noise_removal",)])
def test_a_quiet_room_with_typing_is_not_taken_for_a_faint_voice(before):
    room = fan(10, 5e-4, LOW_RATE)
    for start in range(0, len(room), LOW_RATE // 4):
        room[start : start + 1600] += noise(0.1, 0.003, LOW_RATE, seed=start)
    assert not gains(auto_gain(*before), room).any()


def test_only_what_noise_removal_calls_voice_is_learnt_until_it_is_bypassed():
    rack, machine = auto_gain("noise_removal"), fan(4, 0.02, LOW_RATE)
    rack.act("set_parameter", index=0, name="amount", value=0)
    assert abs(gains(rack, machine)[-1]) < 1
    rack.act("plugin_bypass", index=0)
    rack.render(reading(-30)[: 6 * RATE])
    assert rack.reading(0, "gain_db") == pytest.approx(15, abs=2)


def test_short_phrases_between_pauses_reach_the_target_through_noise_removal():
    audio = np.concatenate([part for n in range(5) for part in (cards(n, -35), silence(1.5))])
    heard = process(with_effects("filter", "noise_removal", "auto_gain"), audio)
    assert loudness(heard[2 * RATE :]) == pytest.approx(-15, abs=1)
