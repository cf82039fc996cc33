"""What the engine measures for the editors and the Live page."""

import numpy as np
import pytest

from dp.audio.analyser import MOST_EMPTY_READS, Analyser
from dp.audio.core import Bus, Core, Node
from dp.state.analysis import SPECTRUM_HZ, Analysis
from dp.state.edits import with_status
from tests.support.rack import Rack, after, with_effects
from tests.support.sound import RATE, fan, loudness, silence, speech, stereo, tone


def analysed(audio, rate=RATE):
    core, bus, analyser = Core(rate, 2, 2), Bus(), Analyser(rate, loudness=True)
    core.submit([Node("capture", rate).on(bus, left=0, right=1), *analyser.ops(bus)])
    for piece in np.array_split(audio, len(audio) * 25 // rate):
        core.process(piece, np.empty_like(piece), len(piece))
        analysis = analyser.read()
    return analysis


def band_of(hz):
    return np.searchsorted(SPECTRUM_HZ, hz) - 1


def watching(state, index):
    return with_status(state, watched_effects=(state.setup.chain[index].id,))


def listen(rack, audio):
    for piece in np.array_split(audio, len(audio) * 25 // RATE):
        rack.render(piece)
        (analysis,) = rack.planner.pool.watched.read(rack.planner.units)
    return analysis


@pytest.mark.parametrize("rate", [8000, 44100, 192000])
def test_a_tone_reads_at_its_level_in_its_band_and_as_the_standard_says(rate):
    analysis = analysed(tone(1, 997, 10 ** (-23 / 20), rate), rate)
    assert (np.argmax(analysis.spectrum), max(analysis.spectrum)) == (band_of(997), -23)
    assert (analysis.peak_db, analysis.rms_db) == pytest.approx((-23, -26), abs=0.11)
    assert analysis.loudness.momentary_lufs == pytest.approx(-23, abs=0.21)


def test_the_average_loudness_agrees_with_another_meter_and_pauses_do_not_count():
    audio = np.concatenate([speech(lufs=-18), silence(4)])
    measured = analysed(audio).loudness
    assert measured.average_lufs == pytest.approx(loudness(audio), abs=0.4)
    assert measured.momentary_lufs == measured.true_peak_db == -100


def test_a_true_peak_between_samples_is_found_and_a_broken_sample_is_forgotten():
    frames = np.arange(RATE)
    audio = stereo(0.5 * np.sin(np.pi * (frames / 2 + 0.25)) * np.minimum(1, frames / 2000))
    audio[0] = np.nan
    analysis = analysed(audio)
    assert (analysis.peak_db, analysis.loudness.true_peak_db) == pytest.approx((-9, -6), abs=0.11)
    assert analysis.loudness.momentary_lufs > -10


def test_the_spectra_are_from_just_before_and_after_the_watched_effect_and_leave_the_sound_alone():
    state = with_effects("gain", "eq", "gain")
    for index, name, value in [(0, "gain_db", -6), (1, "peak2_db", 9), (2, "gain_db", -20)]:
        state = after(state, "set_parameter", index=index, name=name, value=value)
    analysis = listen(Rack(watching(state, 1)), audio := tone(0.4, 800, 0.1))
    assert [side.spectrum[band_of(800)] for side in (analysis.before, analysis.after)] == [-26, -17]
    watched, unwatched = Rack(watching(state, 1)), Rack(state)
    assert np.array_equal(watched.render(audio), unwatched.render(audio))
    assert unwatched.planner.pool.watched.read(unwatched.planner.units) == ()


def test_noise_removals_delay_is_not_shown_as_something_taken_out():
    rack = Rack(watching(with_effects("noise_removal", amount=0), 0))
    analysis = listen(rack, np.concatenate([silence(0.2), fan(1, 0.05)[: RATE // 25]]))
    assert max(analysis.after.spectrum) > -70
    assert analysis.before.spectrum == pytest.approx(analysis.after.spectrum, abs=1)


def test_a_mute_clears_what_was_shown():
    rack = Rack(watching(with_effects("compressor"), 0))
    assert listen(rack, tone(0.2)).after.peak_db > -30
    rack.act("input_mute_toggle")
    analysis = listen(rack, tone((MOST_EMPTY_READS + 2) / 25))
    assert analysis.before == analysis.after == Analysis()


def test_the_de_esser_reports_the_treble_that_it_listens_to():
    rack = Rack(with_effects("de_esser"))
    for hz, expected_db in [(15000, -20), (450, -60.5)]:
        for _ in range(2):
            rack.render(tone(0.1, hz * 1.0, 0.1))
            heard = rack.reading(0, "treble_db")
        assert heard == pytest.approx(expected_db, abs=1)
