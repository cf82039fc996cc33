"""Microphones and outputs on real PipeWire, judged by what other applications hear."""

import pytest

from dp.state.condition import condition
from tests.support.lanes import sound_file
from tests.support.sound import tone
from tests.support.waiting import eventually


def names(client):
    return [device.name for device in client.state().status.available if device.host_api == "PipeWire"]


@pytest.mark.every_release
def test_devices_go_by_name_follow_hot_plug_and_are_never_replaced(product, pipewire):
    assert "Blue Yeti  (1 in, 0 out, 48000 Hz, the default input)" in product.command("devices").stdout
    client = product.start_as_wire("--input", "Blue Yeti", "--output", "Speakers", "--block", 1024)
    speakers = pipewire.listen("speakers.monitor")
    speakers.wait_for_tone(400)

    pipewire.plug_output("headphones", "Headphones", "MONO")
    eventually(lambda: "Headphones" in names(client))
    client.act("select_monitor", device="Headphones")
    client.act("monitor_toggle", enabled=True)
    pipewire.listen("headphones.monitor").wait_for_tone(400)
    assert not product.child("dp.audio.monitor")
    eventually(lambda: client.telemetry().monitor_latency_ms)
    pipewire.unplug("headphones")
    eventually(lambda: "'Headphones' is not connected" in client.state().status.monitor_problem)
    speakers.wait_for_tone(400)  # At twice the level, the monitor would have moved here.
    pipewire.plug_output("headphones", "Headphones")
    pipewire.listen("headphones.monitor").wait_for_tone(400)

    pipewire.unplug("yeti")
    eventually(lambda: condition(client.state()) == "lost")
    silent_from = speakers.wait_for_silence()
    pipewire.plug_microphone("another-yeti", "Blue Yeti", 1000)
    eventually(lambda: "Blue Yeti" in names(client))
    speakers.hear(24000)
    assert not speakers.since(silent_from).any()
    pipewire.plug_microphone("yeti", "Blue Yeti", 400)
    speakers.wait_for_tone(400)
    assert {"Blue Yeti (yeti)", "Blue Yeti (another-yeti)"} < set(names(client))


@pytest.mark.every_release
def test_dp_follows_the_default_the_graph_and_the_desktops_mixer(product, pipewire):
    client = product.start_as_wire("--input", "System default", "--output", "Speakers", "--block", 1024)
    client.act("virtual_microphone", enabled=True)
    speakers = pipewire.listen("speakers.monitor")
    speakers.wait_for_tone(400)
    pipewire.set_default("source", "webcam")
    speakers.wait_for_tone(1000)
    eventually(lambda: "now uses 'Webcam' as its microphone" in product.notices())
    pipewire.set_default("source", "dp_microphone")
    assert "System default (Webcam) -> Speakers and dp Microphone" in product.here("status").stdout
    speakers.wait_for_tone(1000)

    for setting, value, field in (("clock.force-quantum", 2048, "block"), ("clock.force-rate", 44100, "rate")):
        pipewire.set(setting, value)
        eventually(lambda field=field, value=value: getattr(client.state().status.stream, field, 0) == value)
        speakers.wait_for_tone(1000)

    def row(kind):
        (found,) = [row for row in pipewire.pactl_list(kind) if row["properties"].get("application.name") == "dp"]
        return found["index"]

    pipewire.run("pactl", "set-sink-input-volume", row("sink-inputs"), "0.5")
    speakers.wait_for_tone(1000, 0.1)
    pipewire.run("pactl", "set-source-output-mute", row("source-outputs"), 1)
    speakers.wait_for_silence()


def test_zeros_and_a_loop_are_not_on_air(product, pipewire):
    pipewire.plug_microphone("muted", "Muted microphone")
    client = product.start_as_wire("--input", "Muted microphone", "--output", "Speakers", "--block", 1024)
    client.act("sound_check", step="record")
    eventually(lambda: condition(client.state()) == "silent")
    assert "Check its mute button" in product.here("status").stdout
    doctor = product.here("doctor", check=False)
    assert (doctor.returncode, "PROBLEM The microphone gives only silence" in doctor.stdout) == (1, True)
    assert "The sound server is PipeWire" in doctor.stdout
    eventually(lambda: "The sound check recorded only silence" in product.notices())
    pipewire.sound("muted", 400)
    eventually(lambda: condition(client.state()) == "on air")

    pipewire.link("speakers:monitor_FL", "muted:input_MONO")
    eventually(lambda: "leads back into its input" in client.state().status.input_problem)


def test_a_block_of_96_frames_is_kept_and_key_sounds_outlast_the_microphone(product, pipewire):
    client = product.start_as_wire("--input", "Blue Yeti", "--output", "Speakers", "--block", 96)
    is_old = "0.3." in eventually(lambda: client.state().status.sound_server)  # It rounds even a forced block.
    eventually(lambda: client.state().status.stream.block == (64 if is_old else 96))
    client.act("select_devices", block=1024)
    client.act("set_lane", lane="Kick", sound=sound_file(product.home, tone(30, 700)))
    client.act("keys_toggle")
    speakers = pipewire.listen("speakers.monitor")
    speakers.wait_for_tone(400)
    pipewire.unplug("yeti")
    eventually(lambda: "is not connected" in client.state().status.stream_problem)
    speakers.wait_for_silence()

    def plays_a_key():
        client.act("stop_sounds")
        client.act("press_lane", lane="Kick")
        speakers.hear(12000)
        return client.telemetry().voices

    eventually(plays_a_key)
    speakers.wait_for_tone(700)
    pipewire.plug_microphone("yeti", "Blue Yeti", 400)
    speakers.wait_for_tone(400)
    speakers.wait_for_tone(700)
