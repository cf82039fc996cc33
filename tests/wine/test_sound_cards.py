"""Windows' host APIs, on the two cards that scripts/wine-pytest makes. Each is heard as "Monitor of" its name."""

import pytest
import soundfile

from tests.support.sound import is_tone
from tests.support.waiting import eventually

WASAPI = "--host-api", "WASAPI", "--block", 1024


def listen(listener, card):
    """Returns what hears the card's next moment."""
    listener.start_as_wire(*WASAPI, "--input", f"Monitor of {card}", "--output", "file:heard.wav")
    return lambda: listener.tail("heard.wav", 0.1)


@pytest.mark.parametrize("host_api", ["WASAPI", "DirectSound", "MME"])
def test_a_tone_is_played_until_panic(product, another, host_api):
    hear = listen(another(), "air")
    client = product.start_as_wire(
        "--host-api", host_api, "--block", 1024, "--input", product.tone_file(), "--output", "air"
    )
    eventually(lambda: is_tone(hear(), 400))
    client.act("panic_mute")
    eventually(lambda: not hear().any())
    product.stop()


def test_one_card_goes_to_another_and_a_killed_engine_comes_back(product, another):
    hear = listen(another(), "air")
    speaker = another()
    speaker.start_as_wire(*WASAPI, "--input", speaker.tone_file(), "--output", "room")
    client = product.start_as_wire(*WASAPI, "--input", "Monitor of room", "--output", "air")
    eventually(lambda: is_tone(hear(), 400))
    client.act("input_mute_toggle")
    (engine := product.child("dp.audio.engine")).kill()
    eventually(lambda: product.child("dp.audio.engine") not in (None, engine) and client.state().status.stream)
    assert not hear().any()
    client.act("input_mute_toggle")
    eventually(lambda: is_tone(hear(), 400))


def test_the_monitor_a_second_microphone_and_a_recording(product, another):
    hear = listen(another(), "room")
    client = product.start_as_wire(*WASAPI, "--input", product.tone_file(), "--output", "air", "--monitor", "room")
    eventually(lambda: is_tone(hear(), 400))

    client.act("add_track", name="Guest", input="device:Monitor of air", connected=False)
    client.act("mixer_toggle")
    guest = next(track.id for track in client.state().setup.mixer.tracks if track.name == "Guest")
    eventually(lambda: client.telemetry().tracks[guest].rms_db > -20, unless=KeyError)

    client.act("set_preferences", recording_folder=str(product.home / "녹음"))
    client.act("recording_toggle")
    path = eventually(lambda: client.state().status.recording_path)
    eventually(lambda: is_tone(product.tail(path, 0.1), 400))
    product.stop()
    assert soundfile.info(path).duration >= 0.1
