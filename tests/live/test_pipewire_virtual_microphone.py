"""dp Microphone on real PipeWire. A call must never fall back to the raw microphone."""

import pytest

from dp.client import ApiError
from dp.state.condition import condition, explanation
from tests.support.waiting import eventually


def call(product, pipewire, *words):
    """A mono listener, as most chat applications are, hears the voice at its own level."""
    client = product.start_as_wire("--block", 1024, *words)
    client.act("virtual_microphone", enabled=True)
    chat = pipewire.listen(eventually(lambda: pipewire.sources().get("dp Microphone")), channels=1)
    chat.wait_for_tone(400)
    return client, chat


@pytest.mark.every_release
def test_a_muted_call_stays_silent_whatever_happens_to_dp(product, pipewire):
    client, chat = call(product, pipewire)
    assert pipewire.run("pactl", "get-default-source") == "yeti\n"
    eventually(lambda: explanation(client.state()) == "To Chat (Chat)")
    assert "dp Microphone is on, and Chat is listening" in product.here("status").stdout
    client.act("panic_mute", muted=True)
    silent_from = chat.wait_for_silence()
    late = pipewire.listen("dp_microphone")
    late.hear()
    assert not late.since(0).any()
    late.close()
    client.act("input_mute_toggle", muted=True)
    client.act("panic_mute", muted=False)

    client.act("select_devices", block=512)
    eventually(lambda: client.state().status.stream.block == 512)
    (engine := product.child("dp.audio.engine")).kill()
    eventually(lambda: product.child("dp.audio.engine") not in (None, engine) and client.state().status.stream)
    product.process.kill()
    chat.hear(24000)
    product.process.wait()
    product.start()
    product.stop()
    chat.hear(24000)
    assert not chat.since(silent_from).any()

    product.start().act("input_mute_toggle", muted=False)
    chat.wait_for_tone(400)
    chat.close()
    eventually(lambda: not product.client.state().status.virtual_listeners)
    product.stop()
    assert "dp Microphone" not in pipewire.sources()


def test_switching_it_off_in_a_call_warns_and_it_returns_with_the_server(product, pipewire):
    client, chat = call(product, pipewire)
    eventually(lambda: client.state().status.virtual_listeners)
    with pytest.raises(ApiError, match="Chat would hear only silence"):
        client.act("virtual_microphone", enabled=False)
    client.act("virtual_microphone", enabled=False, force=True)
    silent_from = chat.wait_for_silence()
    chat.hear(24000)
    assert not chat.since(silent_from).any()
    chat.close()
    eventually(lambda: "dp Microphone" not in pipewire.sources())

    client.act("virtual_microphone", enabled=True)
    pipewire.stop()
    eventually(lambda: condition(client.state()) == "lost")
    pipewire.start().plug_microphone("yeti", "Blue Yeti", 400)
    pipewire.listen(eventually(lambda: pipewire.sources().get("dp Microphone")), channels=1).wait_for_tone(400)


def test_an_input_outside_the_graph_reaches_it_over_the_clock_bridge(product, pipewire):
    client, chat = call(product, pipewire, "--input", product.tone_file(), "--monitor", "Speakers")
    pipewire.listen("speakers.monitor").wait_for_tone(400)
    client.act("add_track", input="device:Webcam")
    client.act("mixer_toggle", enabled=True)
    pipewire.set("clock.force-rate", 44100)
    chat.wait_for_tone(1000)


def test_a_second_use_of_the_microphone_is_muted_with_it_and_a_loop_is_silenced(product, pipewire):
    client, chat = call(product, pipewire)
    client.act("add_track", input="device:Yeti")
    client.act("mixer_toggle", enabled=True)
    chat.wait_for_tone(400, 0.4)
    client.act("input_mute_toggle", muted=True)
    chat.wait_for_silence()
    client.act("mixer_toggle", enabled=False)
    client.act("input_mute_toggle", muted=False)
    chat.wait_for_tone(400)

    pipewire.link("dp_microphone:capture_FL", "yeti:input_MONO")
    eventually(lambda: "its own dp Microphone" in explanation(client.state()))
    chat.wait_for_silence()
    pipewire.run("pw-link", "--disconnect", "dp_microphone:capture_FL", "yeti:input_MONO")
    chat.wait_for_tone(400)
