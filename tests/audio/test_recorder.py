import threading

import numpy as np
import pytest
import soundfile

from dp.audio.devices.portaudio.library import nearest_blocks
from dp.audio.outputs import recorder
from dp.audio.outputs.wav import FRAME_BYTES, WavWriter
from tests.support.sound import RATE, noise, tone
from tests.support.waiting import eventually


@pytest.mark.parametrize("frames_before", [0, 2**32 // FRAME_BYTES - 100])
def test_the_file_is_whole_after_every_write_also_past_4_gb(tmp_path, frames_before):
    audio = np.concatenate([noise(0.01), np.float32([[1, -1]])])
    with (tmp_path / "a.wav").open("wb", buffering=0) as file:  # Sparse, where it is long.
        WavWriter(file, RATE, frames_before).write(audio.tobytes())
        with soundfile.SoundFile(tmp_path / "a.wav") as written:
            assert (written.frames, written.subtype) == (frames_before + len(audio), "PCM_24")
            written.seek(frames_before)
            assert np.allclose(written.read(), audio, atol=2**-23)
    (tmp_path / "a.wav").unlink()


def test_a_slow_disk_is_reported_and_the_timeline_stays_whole(tmp_path):
    disk_ready, told = threading.Event(), []
    (tmp_path / "a.wav").write_text("taken")
    link = recorder.Recorder(tmp_path / "a.wav", RATE, told.append, lambda path: disk_ready.wait())
    link.ring.push(tone(12))
    disk_ready.set()
    eventually(lambda: link.seconds == 12)
    link.close()
    link.wait_closed()
    assert "too slow" in told[0].text
    assert (soundfile.info(tmp_path / "a-2.wav").duration, (tmp_path / "a.wav").read_text()) == (12, "taken")


def test_a_refused_block_size_falls_back_to_the_nearest():
    assert nearest_blocks(100)[:3] == [100, 96, 128]
