"""The receivers' ring, `dp receive`, recording and supervision."""

import resource
import struct
import subprocess
from pathlib import Path

import numpy as np
import soundfile

from tests.support.product import DP
from tests.support.sound import is_tone
from tests.support.waiting import eventually


def test_the_ring_has_directpipes_layout_goes_silent_in_panic_and_is_removed(product):
    client = product.start_as_wire("--input", product.tone_file())
    ring = Path("/dev/shm", product.env["DP_RING_NAME"])

    def peak():
        return np.abs(np.frombuffer(ring.read_bytes(), "<f4", offset=192)).max()

    client.act("set_volume", target="receiver", value=0.5)
    client.act("ipc_toggle")
    eventually(lambda: 0.09 < peak() < 0.1, unless=(OSError, ValueError))
    assert struct.unpack_from("<4I?", ring.read_bytes(), 72) == (48000, 2, 16384, 1, True)
    assert ring.stat().st_mode & 0o777 == 0o600
    client.act("panic_mute")
    eventually(lambda: peak() == 0)
    with ring.open("r+b") as file:  # Another program spoils the capacity. dp must not write by it.
        file.seek(80)
        file.write(struct.pack("<I", 2**31))
    client.act("panic_mute")
    eventually(lambda: peak() > 0.09)
    client.act("ipc_toggle")
    eventually(lambda: not ring.exists())
    assert "audio process stopped" not in product.notices()


def test_listeners_hear_the_feed_and_a_killed_engine_comes_back_still_muted(product):
    product.spawn(DP, "receive", "--output", "file:feed.wav")
    pipe = product.spawn(DP, "receive", "--rate", 16000, stdout=subprocess.PIPE).stdout
    client = product.start_as_wire("--input", product.tone_file())
    client.act("toggle_mute", target="output")
    client.act("ipc_toggle")
    eventually(lambda: is_tone(np.frombuffer(pipe.read(6400), np.float32).reshape(-1, 2), 400, rate=16000))
    eventually(lambda: is_tone(product.tail("feed.wav", 0.05), 400))

    client.act("panic_mute")
    eventually(lambda: not product.tail("feed.wav").any())
    silent_from, before = soundfile.info(product.home / "feed.wav").frames, client.state().settings
    product.child("dp.audio.engine").kill()
    eventually(lambda: "running again" in product.notices())
    product.tail("feed.wav", 0.5)
    assert not soundfile.read(product.home / "feed.wav", start=silent_from)[0].any()
    assert client.state().settings == before
    client.act("panic_mute")
    eventually(lambda: is_tone(product.tail("feed.wav", 0.05), 400))


def record(product, seconds):
    last = product.client.state().status.recording_path
    product.client.act("recording_toggle", enabled=True)
    path = eventually(lambda: (path := product.client.state().status.recording_path) != last and path)
    eventually(lambda: soundfile.info(path).duration >= seconds, unless=soundfile.LibsndfileError)
    return path


def test_recording_follows_the_guard_stops_on_panic_or_a_change_and_survives_a_kill(product):
    client = product.start_as_wire("--input", product.tone_file())
    client.act("set_preferences", recording_folder=str(product.home / "녹음 ż'"))
    client.act("toggle_mute", target="output")
    first = record(product, 0.5)
    client.act("panic_mute")
    client.act("panic_mute")
    assert not client.state().recording
    assert is_tone(soundfile.read(first, 12000, 10000)[0], 400)

    record(product, 0.1)
    client.act("select_devices", block=512)
    eventually(lambda: client.state().status.stream.block == 512)
    assert not client.state().recording

    last = record(product, 1.2)
    shown = eventually(lambda: product.legacy()["recording_seconds"])
    product.child("dp.audio.engine").kill()
    eventually(lambda: not client.state().recording)
    assert len(soundfile.read(last)[0]) / 48000 > shown - 0.1
    assert len(list((product.home / "녹음 ż'").iterdir())) == 3


def test_a_full_disk_stops_the_recording_and_not_the_audio(product):
    client = product.start_as_wire("--input", product.tone_file())
    product.child("dp.audio.engine").rlimit(resource.RLIMIT_FSIZE, (100000, 100000))
    path = record(product, 0.1)
    eventually(lambda: "Recording stopped. Cannot write" in product.notices())
    state = client.state()
    assert (state.recording, state.status.stream_problem) == (False, "")
    assert len(soundfile.read(path)[0]) > 4000
    assert client.telemetry().output.peak_db > -20
