import ctypes
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from pystoi import stoi
from scipy import signal

from dp.audio import rnnoise
from dp.audio.core import lib
from tests.support.length import quick_or_full
from tests.support.rack import Rack, fresh_state, process, with_effects
from tests.support.sound import RATE, READINGS, db, fan, noise, silence, speech, spoken, stereo


def noisy_sentence(rate=RATE):
    clean = np.concatenate([silence(2, rate), speech(rate=rate)])
    return clean, clean + fan(len(clean) / rate, 0.012, rate)


def test_the_bundled_weights_are_those_of_the_installed_library(tmp_path):
    script = Path(__file__).parents[2] / "scripts" / "extract_weights.py"
    subprocess.run([sys.executable, script, tmp_path / "weights"], check=True)
    assert (tmp_path / "weights").read_bytes() == rnnoise.WEIGHTS.read_bytes()


def test_int8_matches_stock_pyrnnoise():
    from pyrnnoise.rnnoise import create, process_mono_frame

    noisy = noisy_sentence()[1]
    frames = np.rint(noisy[: len(noisy) // 480 * 480, 0] * 32768).astype(np.int16).reshape(-1, 480)
    state = ctypes.c_void_p(create())
    stock = np.concatenate([process_mono_frame(state, frame)[0] for frame in frames])[960:] / 32768
    heard = process(with_effects("noise_removal", gate=0, strength=2), stereo(frames.ravel() / 32768))
    assert db(heard[: len(stock), 0] - stock) - db(stock) < -15
    clean = noisy_sentence()[0][: len(stock), 0]
    assert stoi(clean, heard[: len(stock), 0], RATE) > stoi(clean, stock, RATE) - 0.01


@pytest.mark.parametrize("rate", [16000, 44100, 48000, 96000])
def test_it_cleans_speech_at_every_rate_and_keeps_its_pitch(rate):
    clean, noisy = noisy_sentence(rate)
    heard = process(with_effects("noise_removal"), noisy, rate)
    pause = slice(rate // 2, rate * 19 // 10)
    assert db(noisy[pause]) - db(heard[pause]) > 40
    assert stoi(clean[:, 0], heard[:, 0], rate) > stoi(clean[:, 0], noisy[:, 0], rate)
    assert db(heard - clean) < db(clean) - 7


@pytest.mark.parametrize("rate", [16000, 44100, 47999, 192000])
def test_the_way_to_48_khz_and_back_is_transparent_and_exactly_aligned(rate):
    time = np.arange(rate) / rate
    audio = stereo(0.2 * np.sin(2 * np.pi * 440 * time) + 0.2 * np.sin(2 * np.pi * 5000 * time))
    heard = process(with_effects("noise_removal", keep_loud=1), audio, rate)
    assert db((heard - audio)[rate // 4 : -rate // 4]) - db(audio) < -80


def test_amount_blends_with_the_original_in_time():
    noisy = noisy_sentence()[1][RATE : 3 * RATE]
    none, half, full = (process(with_effects("noise_removal", amount=a), noisy) for a in (0, 50, 100))
    assert np.array_equal(none, noisy)
    assert np.allclose(half, (none + full) / 2, atol=1e-6)


def test_the_gate_silences_pauses_unless_it_is_off():
    gated, open_ = (process(with_effects("noise_removal", gate=gate), noise(2, 1e-4))[RATE:] for gate in (1, 0))
    assert not gated.any()
    assert open_.any()


def test_each_strength_lets_less_through():
    noisy = noisy_sentence()[1] + fan(len(noisy_sentence()[1]) / RATE, 0.04)
    passed = [np.count_nonzero(process(with_effects("noise_removal", strength=s), noisy)) for s in (0, 1, 2)]
    assert passed[0] >= passed[1] > passed[2] > 0


def test_one_network_runs_while_both_channels_are_the_same():
    rack, voice, networks = Rack(with_effects("noise_removal")), speech()[:RATE], []
    other = np.stack([voice[:, 0], speech(0)[:RATE, 0]], axis=1)
    for audio in (voice, other, voice):
        heard = rack.render(audio)[RATE // 2 :]
        networks.append((rack.reading(0, "networks"), np.array_equal(heard[:, 0], heard[:, 1])))
    assert networks == [(1, True), (2, False), (1, True)]


@pytest.mark.parametrize("room", [0, 3e-4])
@pytest.mark.parametrize("word", ["seven", "six", "four", "fish", "hello", "house"])
def test_a_first_word_keeps_its_opening_consonant(word, room):
    clean = np.concatenate([silence(1), spoken(word)])
    heard = process(with_effects("noise_removal"), clean + fan(len(clean) / RATE, room))
    for seconds, most_loss in ((0.1, 3), (0.05, 6)):
        onset = slice(RATE, RATE + round(seconds * RATE))
        assert db(heard[onset]) == pytest.approx(db(clean[onset]), abs=most_loss)


def test_an_f_is_kept_right_up_to_its_vowel():
    recording, rate = soundfile.read(READINGS.with_name("cards") / "002.wav")  # "Four, queen of clubs."
    clean = np.concatenate([silence(1), stereo(signal.resample_poly(recording[:rate], RATE, rate))])
    heard = process(with_effects("noise_removal"), clean)
    said, kept = (
        np.array([db(frame) for frame in np.diff(audio[:, 0], append=0).reshape(-1, 480)]) for audio in (clean, heard)
    )
    loud = said > said.max() - 20
    assert (said - kept)[loud].max() < 10


def test_typing_is_not_taken_for_consonants():
    strokes = np.zeros(3 * RATE)
    strokes[RATE // 2 :: 5500] = 1
    clack = noise(0.06)[:, 0] * np.exp(-np.arange(2880) / 400)
    typing = stereo(signal.fftconvolve(strokes, clack)[: len(strokes)]) + fan(3, 3e-4)
    assert db(process(with_effects("noise_removal"), typing)) < db(typing) - 20


def voice_at(hz, level):
    phase = 2 * np.pi * np.cumsum(hz) / RATE
    return stereo(level * sum(np.sin(harmonic * phase) / harmonic for harmonic in range(1, 9)))


TIME = np.arange(3 * RATE) / RATE
OUTBURSTS = {
    "singing": voice_at(520 + 8 * np.sin(2 * np.pi * 5 * TIME), 0.05),
    "screaming": np.tanh(3 * voice_at(1100 + 90 * TIME, 0.3) + noise(3, 0.2)) * np.float32(0.4),
    "laughing": (voice_at(330 - 20 * TIME, 0.04) + noise(3, 0.04)) * stereo(np.sin(2 * np.pi * 2.5 * TIME) ** 2),
}


@pytest.mark.parametrize("outburst", OUTBURSTS)
def test_keep_loud_loses_under_3_db_of_an_outburst_and_still_cleans_the_pause(outburst):
    audio = np.concatenate([silence(1.5), OUTBURSTS[outburst]]) + fan(4.5, 0.003)
    heard = process(with_effects("noise_removal", keep_loud=1), audio)
    assert db(heard[-3 * RATE :]) > db(OUTBURSTS[outburst]) - 3
    assert db(heard[RATE // 2 : RATE]) < db(audio[RATE // 2 : RATE]) - 30


def test_after_a_long_run_of_zeros_and_denormals_speech_passes_at_once():
    rack = Rack(fresh_state(), block=RATE)
    for second in range(quick_or_full(60, 600)):
        assert not rack.render(np.full((RATE, 2), 1e-41 * (second % 2), np.float32)).any()
    voice = speech()
    heard = rack.render(voice)[rack.latency :]
    assert db(heard[: RATE // 10]) > db(voice[: RATE // 10]) - 3


def test_the_cores_own_matrix_products_agree_with_the_librarys(tmp_path):
    """A library that is loaded before the core keeps its own."""
    soundfile.write(tmp_path / "in.wav", noisy_sentence()[1][RATE : 3 * RATE] * np.float32([1, 0.7]), RATE, "FLOAT")
    for name, first in (("core", "pass"), ("library", f"import ctypes; ctypes.CDLL({str(rnnoise.library_path())!r})")):
        code = f"{first}; from dp.cli import main; main(['process', 'in.wav', '{name}.wav', '--block=64'])"
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    ours, theirs = (soundfile.read(tmp_path / f"{name}.wav")[0] for name in ("core", "library"))
    assert db(ours - theirs) < db(theirs) - 35


def test_the_core_takes_over_the_librarys_layers_only_if_their_results_agree():
    verdicts = subprocess.check_output([sys.executable, Path(__file__).with_name("layer_guard.py")], text=True)
    assert verdicts.split() == [str(lib.dp_layers_available()), "False"]
