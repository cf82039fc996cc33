"""What dp shares with the desktop, its default output and its mute, on every sound server."""

import pytest

from dp.state.condition import condition
from tests.support.length import quick_or_full
from tests.support.sound_servers import PipeWireDesktop, PulseAudioDesktop
from tests.support.waiting import eventually


@pytest.fixture(params=["pulseaudio", "pipewire-backports", *quick_or_full([], ["pipewire"])])
def desktop(product, request):
    is_pulseaudio = request.param == "pulseaudio"
    with PulseAudioDesktop(product) if is_pulseaudio else PipeWireDesktop(product, request.param) as desktop:
        desktop.start().plug_output("speakers", "Speakers")
        desktop.plug_microphone("yeti", "demo", 400)  # Also the name of dp's own demo voice.
        desktop.set_default("source", "yeti")
        desktop.set_default("sink", "speakers")
        yield desktop


def test_the_sound_check_plays_on_the_default_output(product, desktop):
    client = product.start_as_wire("--block", 1024)
    client.act("sound_check", step="record")
    speakers = desktop.listen("speakers.monitor")
    eventually(lambda: client.state().status.sound_check == "ready")
    client.act("sound_check", step="after")
    speakers.wait_for_tone(400)
    client.act("panic_mute")
    speakers.wait_for_silence()


def test_muting_dp_microphone_in_the_desktops_settings_is_noticed(product, desktop):
    client = product.start_as_wire("--block", 1024)
    client.act("virtual_microphone", enabled=True)
    chat = desktop.listen(source := eventually(lambda: desktop.sources().get("dp Microphone")), channels=1)
    chat.wait_for_tone(400)
    desktop.run("pactl", "set-source-mute", source, 1)
    chat.wait_for_silence()
    eventually(lambda: "muted in the system's sound settings" in product.notices())
    assert condition(client.state()) == "silent"
    desktop.run("pactl", "set-source-mute", source, 0)
    chat.wait_for_tone(400)
    eventually(lambda: condition(client.state()) == "on air")
