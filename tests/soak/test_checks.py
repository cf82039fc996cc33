"""The soak's checks can fail."""

import numpy as np
import pytest

from dp.audio.outputs.wav import WavWriter
from tests.soak import recordings, usage
from tests.soak.report import Report
from tests.support.sound import RATE

GOOD = recordings.counter(2) * np.float32(10 ** (-0.3 / 20))


def judge(folder, audio, change=bytes):
    with (path := folder / "a.wav").open("wb") as file:
        WavWriter(file, RATE).write(audio.tobytes())
    path.write_bytes(change(path.read_bytes()))
    heard = recordings.read_whole(path, len(GOOD), len(GOOD))
    recordings.assert_no_hole(heard)
    recordings.assert_counts_on(heard)


@pytest.mark.parametrize(
    ("audio", "change", "message"),
    [
        (np.delete(GOOD, 50000, axis=0), bytes, "1 breaks, the first of 1 frames"),
        (GOOD * (np.arange(len(GOOD)) // 128 != 400)[:, None], bytes, "frames are silent"),
        (GOOD[:-RATE], bytes, "frames of sound"),
        (GOOD, lambda whole: whole[:-600], "shorter than its header"),
        (GOOD, lambda whole: whole + bytes(600), "leaves out"),
    ],
    ids=["a frame", "a hole", "short", "cut", "stale header"],
)
def test_damage_to_a_recording_is_found(tmp_path, audio, change, message):
    judge(tmp_path, GOOD)
    with pytest.raises(AssertionError, match=message):
        judge(tmp_path, audio, change)


def test_every_leak_is_reported_and_neither_warm_up_nor_a_peak_is_one():
    series = {"leaky": range(0, 24, 2), "sound": [0, 5, 50, 50, 50, 50, 50, 50, 50, 50, 90, 50]}
    samples = [{(kind, what): series[kind][n] for kind in series for what in usage.ALLOWED} for n in range(12)]
    usage.judge(report := Report(), "test", samples)
    assert ["leaky" in failure for failure in report.failures] == [True] * len(usage.ALLOWED)
