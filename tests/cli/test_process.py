import numpy as np
import pytest
import soundfile

from dp.cli import main
from tests.support.sound import RATE, db, lag, noise, speech, tone


@pytest.fixture
def process(capsys):
    def run(*words):
        return main(["process", *map(str, words)]), capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    ("name", "rate", "channels"),
    [("a.wav", 96000, 2), ("목소리 'ż'.flac", 16000, 1), ("a.ogg", 48000, 1), ("a.mp3", 44100, 2)],
)
def test_the_result_has_the_inputs_length_and_lines_up_with_it(tmp_path, process, name, rate, channels):
    soundfile.write(tmp_path / name, speech(rate=rate)[: rate + 17, :channels], rate)
    assert process(tmp_path / name, tmp_path / "out.wav") == (0, "")
    given, (heard, heard_rate) = (
        soundfile.read(tmp_path / name, always_2d=True)[0],
        soundfile.read(tmp_path / "out.wav"),
    )
    assert (len(heard), heard_rate) == (len(given), rate)
    assert abs(lag(given, heard)) < rate / 4000  # The high-pass filter leads the phase a little.
    assert db(heard) > db(given) + 3


@pytest.mark.parametrize("frames", [1, 100])
def test_a_file_shorter_than_the_chains_delay(tmp_path, process, frames):
    soundfile.write(tmp_path / "in.wav", noise(1)[:frames], RATE)
    assert process(tmp_path / "in.wav", tmp_path / "out.wav")[0] == 0
    assert soundfile.info(tmp_path / "out.wav").frames == frames


def test_an_eq_file_is_a_preset_and_a_line_that_is_left_out_is_named(tmp_path, process):
    soundfile.write(tmp_path / "in.wav", tone(0.5, 1000, 0.1), RATE, "FLOAT")
    (tmp_path / "eq.txt").write_text("Preamp: -6 dB\nFilter: ON PK Fc 1000 Hz Gain 9 dB Q 1.41\nDelay: 5 ms")
    status, said = process(tmp_path / "in.wav", tmp_path / "out.wav", "--preset", tmp_path / "eq.txt")
    assert (status, said.startswith("dp: Line 3 (Delay: 5 ms)")) == (0, True)
    gain_db = db(soundfile.read(tmp_path / "out.wav")[0][RATE // 4 :]) - db(tone(0.5, 1000, 0.1))
    assert gain_db == pytest.approx(3 - 0.3, abs=0.02)  # The guard's headroom takes 0.3 dB.


def test_one_channel_of_several_can_be_chosen(tmp_path, process):
    soundfile.write(tmp_path / "in.wav", np.tile([0.1, 0.2, 0.3, 0.4], (4800, 1)), RATE)
    (tmp_path / "eq.txt").write_text("Preamp: 0.3 dB")
    process(tmp_path / "in.wav", tmp_path / "out.wav", "--preset", tmp_path / "eq.txt", "--input-channels", 3)
    assert soundfile.read(tmp_path / "out.wav")[0][-1] == pytest.approx([0.3, 0.3], abs=1e-3)


def test_a_preset_replaces_the_auto_chain(tmp_path, process):
    soundfile.write(tmp_path / "in.wav", noise(0.2), RATE, "FLOAT")
    (tmp_path / "p.dppreset").write_text('{"version": 4, "type": "chain", "plugins": []}')
    process(tmp_path / "in.wav", tmp_path / "out.wav", "--preset", tmp_path / "p.dppreset", "--block", 7)
    assert np.allclose(soundfile.read(tmp_path / "out.wav")[0], noise(0.2) * 10 ** (-0.3 / 20), atol=1e-7)


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        ("in.wav", "in.wav", "is the input"),
        ("in.wav", "link.wav", "is the input"),
        ("none.wav", "out.wav", "No such file"),
        ("empty.wav", "out.flac", "holds no audio"),
        ("x" * 300, "out.wav", "too long"),
        ("text.wav", "out.wav", "not a WAV"),
        (".", "out.wav", "directory"),
        ("in.wav", "out.xyz", ".flac"),
        ("in.wav", "no/out.wav", "Cannot write"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_touched(tmp_path, process, source, target, message):
    soundfile.write(tmp_path / "in.wav", noise(0.1), RATE)
    (tmp_path / "link.wav").symlink_to("in.wav")
    soundfile.write(tmp_path / "empty.wav", noise(0), RATE)
    (tmp_path / "text.wav").write_text("hello")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, error = process(tmp_path / source, tmp_path / target)
    assert status == 1
    assert message in error
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_starter_can_be_named(tmp_path, process):
    soundfile.write(tmp_path / "in.wav", speech(), RATE)
    for name in ("call", "radio"):
        process(tmp_path / "in.wav", tmp_path / f"{name}.wav", "--preset", name)
    assert db(soundfile.read(tmp_path / "radio.wav")[0]) > db(soundfile.read(tmp_path / "call.wav")[0]) + 1
