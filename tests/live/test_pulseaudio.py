"""On a real PulseAudio server: the virtual microphone, and an input and output on separate devices."""

import subprocess

import numpy as np
import pytest

from dp.io.desktop import virtual_microphone
from dp.state.devices import Device
from tests.support.sound import is_tone
from tests.support.waiting import eventually


@pytest.fixture
def pactl(product):
    modules = ["native-protocol-unix", "suspend-on-idle timeout=0"]
    modules += [f"null-sink sink_name={name} rate=48000 norewinds=1" for name in ("room", "air")]
    loads = [f"--load=module-{module}" for module in modules]
    product.spawn("pulseaudio", "-n", "--exit-idle-time=-1", "--disable-shm", *loads, stderr=subprocess.DEVNULL)

    def run(*words):
        return subprocess.run(["pactl", *words], env=product.env, capture_output=True, text=True).stdout

    eventually(lambda: "air" in run("list", "short", "sinks"))
    return run


def listen(product, source):
    form = ["--format=float32le", "--rate=48000", "--channels=2", "--latency-msec=20"]
    process = product.spawn("parec", "-d", source, *form, stdout=subprocess.PIPE)
    return process, lambda: np.frombuffer(process.stdout.read(19200), np.float32).reshape(-1, 2)


def test_the_virtual_microphone_carries_the_voice_holds_nothing_stale_and_goes_away(product, pactl):
    client = product.start_as_wire("--input", product.tone_file())
    client.act("virtual_microphone")
    eventually(lambda: "Description: dp Microphone" in pactl("list", "sources"))
    parec, hear = listen(product, "dp_microphone")
    eventually(lambda: is_tone(hear(), 400))
    parec.terminate()
    eventually(lambda: "SUSPENDED" in pactl("list", "short", "sources").splitlines()[-1])

    client.act("panic_mute")
    eventually(lambda: client.telemetry().output.rms_db < -90)
    _, hear = listen(product, "dp_microphone")
    assert not any(hear().any() for _ in range(5))
    product.stop()
    assert "dp_microphone" not in pactl("list", "short", "sources")


def test_it_is_silent_and_says_why_for_as_long_as_dp_is_listening_to_it(product, pactl):
    (product.home / ".asoundrc").write_text('pcm.mic { type pulse }\npcm.cable { type pulse; device "air" }\n')
    client = product.start_as_wire("--host-api", "ALSA", "--input", "mic", "--output", "cable", "--block", 1024)
    client.act("add_track", input=product.tone_file())
    client.act("mixer_toggle")
    client.act("virtual_microphone")
    # The only other sources are monitors, so the server makes it the default and moves dp's input there.
    eventually(lambda: "dp's input is its own dp Microphone" in product.notices())
    _, hear = listen(product, "dp_microphone")
    eventually(lambda: not np.any([hear() for _ in range(5)]))

    pactl("set-default-source", "room.monitor")
    _, hear = listen(product, "dp_microphone")  # The first listener has followed the default too.
    eventually(lambda: np.any([hear() for _ in range(5)]))


def test_what_a_crash_left_is_removed(product, pactl):
    product.start("--input", "none").act("virtual_microphone")
    eventually(lambda: "dp_microphone" in pactl("list", "short", "sources"))
    product.process.kill()
    product.process.wait()
    (product.config / "settings.json").unlink()
    product.start("--input", "none")
    eventually(lambda: "dp_microphone" not in pactl("list", "short", "sources"))


def test_with_no_sound_server_it_says_so(product):
    product.start("--input", "none").act("virtual_microphone")
    eventually(lambda: "Cannot make dp Microphone" in product.notices())


def test_an_installed_cable_is_suggested(monkeypatch):
    monkeypatch.setattr(virtual_microphone.sys, "platform", "win32")
    devices = [Device(name, "Windows WASAPI", 0, 2, 48000) for name in ("Speakers", "CABLE Input (VB-Audio)")]
    assert "'CABLE Input (VB-Audio)'" in virtual_microphone.cable_advice(tuple(devices))
    assert "install" in virtual_microphone.cable_advice(tuple(devices[:1]))


def test_input_and_output_on_separate_devices_beside_one_with_an_undecodable_name(product, pactl):
    devices = {b"mic": b"room.monitor", b"cable": b"air", b"bad\xff": b"air"}
    lines = [b'pcm."%s" { type pulse; device "%s" }\n' % pair for pair in devices.items()]
    (product.home / ".asoundrc").write_bytes(b"".join(lines))
    product.tone_file()
    product.spawn("sh", "-c", "trap 'kill $!; exit' TERM; while :; do paplay -d room tone.wav & wait; done")
    client = product.start_as_wire("--host-api", "ALSA", "--input", "mic", "--output", "cable", "--block", 1024)
    assert "bad\ufffd" in [device.name for device in client.state().status.available]
    _, hear = listen(product, "air.monitor")
    eventually(lambda: is_tone(hear(), 400))
