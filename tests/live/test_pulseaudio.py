"""Devices and dp Microphone on a real PulseAudio server, judged by what other applications hear."""

import pytest

from dp.io.desktop import virtual_cable
from dp.state.condition import condition, explanation
from dp.state.devices import Device
from tests.support.sound_servers import PulseAudioDesktop
from tests.support.waiting import eventually


@pytest.fixture
def pulseaudio(product):
    """The Yeti, which is the default, gives 400 Hz. The webcam gives 1000 Hz."""
    with PulseAudioDesktop(product) as desktop:
        desktop.start().plug_output("speakers", "Speakers")
        desktop.plug_microphone("webcam", "Webcam", 1000)
        desktop.plug_microphone("yeti", "Blue Yeti", 400)
        desktop.set_default("source", "yeti")
        desktop.set_default("sink", "speakers")
        yield desktop


def test_devices_go_by_name_and_are_never_replaced(product, pulseaudio):
    client = product.start_as_wire("--input", "Blue Yeti", "--output", "Speakers", "--block", 1024)
    speakers = pulseaudio.listen("speakers.monitor")
    speakers.wait_for_tone(400)
    pulseaudio.plug_output("headphones", "Headphones")
    eventually(lambda: "Headphones" in [device.name for device in client.state().status.available])
    client.act("select_monitor", device="Headphones")
    client.act("monitor_toggle", enabled=True)
    pulseaudio.listen("headphones.monitor").wait_for_tone(400)

    pulseaudio.unplug("yeti")
    eventually(lambda: condition(client.state()) == "lost")
    silent_from = speakers.wait_for_silence()
    speakers.hear(24000)
    assert not speakers.since(silent_from).any()
    pulseaudio.plug_microphone("yeti", "Blue Yeti", 400)
    speakers.wait_for_tone(400)

    client.act("add_track", input="device:Webcam")
    client.act("mixer_toggle", enabled=True)
    speakers.wait_for_tone(1000)
    client.act("mixer_toggle", enabled=False)
    client.act("select_devices", input="System default")
    pulseaudio.set_default("source", "webcam")
    eventually(lambda: "now uses 'Webcam' as its microphone" in product.notices())
    speakers.wait_for_tone(1000)


def test_a_muted_call_stays_silent_when_dp_dies_and_the_source_returns_with_the_server(product, pulseaudio):
    product.start_as_wire("--block", 1024).act("virtual_microphone", enabled=True)
    chat = pulseaudio.listen(eventually(lambda: pulseaudio.sources().get("dp Microphone")), channels=1)
    chat.wait_for_tone(400)
    assert [pulseaudio.run("pactl", f"get-default-{kind}") for kind in ("sink", "source")] == ["speakers\n", "yeti\n"]
    eventually(lambda: explanation(product.client.state()) == "To Chat (Chat)")
    product.client.act("input_mute_toggle", muted=True)
    silent_from = chat.wait_for_silence()
    late = pulseaudio.listen("dp_microphone")
    late.hear()
    assert not late.since(0).any()
    late.close()
    product.process.kill()
    chat.hear(24000)
    product.process.wait()
    client = product.start()
    assert not chat.since(silent_from).any()
    client.act("input_mute_toggle", muted=False)
    chat.wait_for_tone(400)

    pulseaudio.stop()
    eventually(lambda: condition(client.state()) == "lost")
    pulseaudio.start().plug_microphone("yeti", "Blue Yeti", 400)
    chat = pulseaudio.listen(eventually(lambda: pulseaudio.sources().get("dp Microphone")))
    chat.wait_for_tone(400)
    chat.close()
    eventually(lambda: not client.state().status.virtual_listeners)
    product.stop()
    assert not [name for name in pulseaudio.sources() if "dp Microphone" in name]


def test_a_stored_alsa_choice_plays_and_is_silenced_when_it_leads_to_dp_microphone(product, pulseaudio):
    devices = {b"mic": b"", b"cable": b'device "speakers"', b"bad\xff": b""}
    (product.home / ".asoundrc").write_bytes(b"".join(b'pcm."%s" { type pulse; %s }\n' % it for it in devices.items()))
    client = product.start_as_wire("--host-api", "ALSA", "--input", "mic", "--output", "cable", "--block", 1024)
    assert "bad\ufffd" in [device.name for device in client.state().status.available]
    client.act("virtual_microphone", enabled=True)
    chat = pulseaudio.listen(eventually(lambda: pulseaudio.sources().get("dp Microphone")))
    chat.wait_for_tone(400)
    pulseaudio.listen("speakers.monitor").wait_for_tone(400)

    pulseaudio.set_default("source", "dp_microphone")  # The server moves ALSA's stream there.
    eventually(lambda: "its own dp Microphone" in explanation(client.state()))
    chat.wait_for_silence()
    pulseaudio.set_default("source", "yeti")
    pulseaudio.listen("dp_microphone").wait_for_tone(400)


def test_with_no_sound_server_it_says_so(product):
    product.start("--input", "none").act("virtual_microphone")
    eventually(lambda: "Cannot make dp Microphone" in product.notices())


def test_an_installed_cable_is_suggested(monkeypatch):
    monkeypatch.setattr(virtual_cable.sys, "platform", "win32")
    devices = [Device(name, "Windows WASAPI", 0, 2, 48000) for name in ("Speakers", "CABLE Input (VB-Audio)")]
    assert "'CABLE Input (VB-Audio)'" in virtual_cable.cable_advice(tuple(devices))
    assert "install" in virtual_cable.cable_advice(tuple(devices[:1]))
