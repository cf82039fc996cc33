import pytest

from dp.errors import DpError
from dp.io.formats.profiles import read_profile
from dp.state.soundboard import Hold, Lane, Profile, Sweep


def read(folder, text):
    (folder / "mine.json").write_text(text)
    return read_profile(folder / "mine.json", remarks := []), remarks


def test_a_profile_typed_by_hand(tmp_path):
    profile, remarks = read(
        tmp_path,
        """// For the game
        {"Format": "DP-Keys", "Name": "A // B, ]", "author": "me", "LANES": [
          {"Name": "Kick", "Key": "D", "Sound": "DP:Kick", "Gain dB": -6, "gian": 1},  # the left hand
          /* {"name": "Old"}, */
          {"name": "Cave", "stopOnRelease": true,
           "Hold": {"Effect": "Low-Pass", "On": "Lane", "Lane": "kick",
                    "Sweeps": {"Cutoff_Hz": {"Start": 300, "End": 900,}}}},
        ],}""",
    )
    hold = Hold("low_pass", "lane", "Kick", sweeps={"cutoff_hz": Sweep(300, 900)})
    lanes = Lane("Kick", "d", sound="dp:kick", gain_db=-6), Lane("Cave", stop_on_release=True, hold=hold)
    assert profile == Profile("A // B, ]", lanes)
    assert remarks == ["Ignored: author is not a field.", "Ignored in lane 1: gian is not a field."]


@pytest.mark.parametrize("path", [r"C:\Users\me\horn.wav", r"C:\users\a.wav", r"D:\temp\new.wav", r"\\nas\share\a.wav"])
def test_a_windows_path_with_single_backslashes_gets_a_hint(tmp_path, path):
    with pytest.raises(DpError, match=r"(line 2|sound) has a single \\, .* Write / or"):
        read(tmp_path, f'{{"lanes": [\n{{"name": "A", "sound": "{path}"}}]}}')


def test_an_error_after_a_comment_keeps_its_line(tmp_path):
    with pytest.raises(DpError, match="line 3"):
        read(tmp_path, '/* one\ntwo */ {"lanes":\n [oops]}')
