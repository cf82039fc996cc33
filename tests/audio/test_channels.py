import numpy as np
import pytest

from tests.support.rack import after, process, with_effects
from tests.support.sound import RATE, db, noise, silence, speech


def in_mode(mode, audio):
    return process(after(with_effects(), "set_channel_mode", mode=mode), audio)


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("mode", ["auto", "mono"])
def test_a_microphone_on_one_side_is_centred_at_full_level_even_after_a_pause(mode, side):
    voice = np.concatenate([speech(), silence(30), speech()])
    audio = noise(len(voice) / RATE, 1e-4)
    audio[:, side] += voice[:, 0]
    heard = in_mode(mode, audio)[RATE // 10 :]
    assert np.array_equal(heard[:, 0], audio[RATE // 10 :, side])
    assert np.array_equal(heard[:, 1], heard[:, 0])


@pytest.mark.parametrize("offset", [0.003, -0.05])
def test_a_dc_offset_on_the_empty_side_does_not_defeat_centring(offset):
    audio = np.concatenate([silence(1), speech(lufs=-32)]) * np.float32([1, 0]) + np.float32([0, offset])
    start = RATE + RATE // 10
    assert np.array_equal(in_mode("auto", audio)[start:], audio[start:, [0, 0]])


def test_true_stereo_stays_stereo():
    audio = np.stack([speech(0)[: 2 * RATE, 0], speech(2, lufs=-36)[: 2 * RATE, 0]], axis=1)
    assert np.array_equal(in_mode("auto", audio)[RATE // 2 :], audio[RATE // 2 :])


def test_stereo_mode_leaves_one_side_alone():
    audio = speech() * np.float32([1, 0])
    assert np.array_equal(in_mode("stereo", audio), audio)


def test_mono_mode_keeps_the_level_of_a_centred_voice():
    audio = speech() * np.float32([1.2, 0.8])
    assert db(in_mode("mono", audio)[:, 1] - speech()[:, 1]) < -90
