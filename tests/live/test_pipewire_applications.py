"""Other applications as inputs of the mixer, on real PipeWire."""

import pytest

from tests.support.sound import level_at
from tests.support.waiting import eventually

VOICE_HZ, MUSIC_HZ, GAME_HZ, CALL_HZ = 400, 700, 1300, 2100


def tones(listener):
    heard = listener.hear()
    return {hz for hz in (VOICE_HZ, MUSIC_HZ, GAME_HZ, CALL_HZ) if level_at(heard, hz) > 0.002}


def note(client, track):
    return next((note.label for note in client.state().status.track_notes if note.track == track), "")


def stream(product, pipewire, *words):
    client = product.start_as_wire("--input", "Blue Yeti", "--block", 1024, *words)
    client.act("load_stream_mix")
    for switch in ("mixer_toggle", "virtual_microphone", "stream_source"):
        client.act(switch, enabled=True)
    ids = {track.name: track.id for track in client.state().setup.mixer.tracks}
    client.act("stop_ducking", track=ids["Music"])
    return client, ids, pipewire.listen(eventually(lambda: pipewire.sources().get("dp Stream")), name="OBS")


@pytest.mark.every_release
def test_applications_reach_the_stream_whenever_they_play_and_never_the_chat(product, pipewire):
    pipewire.play("Player", MUSIC_HZ)
    client, ids, obs = stream(product, pipewire)
    eventually(lambda: note(client, ids["Game"]) == "No input")
    client.act("set_track", track=ids["Music"], input="app:player")
    client.act("set_track", track=ids["Game"], input="app:Game")
    chat = pipewire.listen(eventually(lambda: pipewire.sources().get("dp Microphone")), name="Call")
    speakers = pipewire.listen("speakers.monitor")
    eventually(lambda: tones(obs) == {VOICE_HZ, MUSIC_HZ})
    eventually(lambda: note(client, ids["Game"]) == "Waiting")

    for _ in range(2):
        game = pipewire.play("Game", GAME_HZ)
        eventually(lambda: tones(obs) == {VOICE_HZ, MUSIC_HZ, GAME_HZ})
        eventually(lambda: tones(speakers) == {MUSIC_HZ, GAME_HZ} and not note(client, ids["Game"]))
        eventually(lambda: tones(chat) == {VOICE_HZ})
        game.terminate()
        eventually(lambda: tones(obs) == {VOICE_HZ, MUSIC_HZ})
    pipewire.play("Player", GAME_HZ)  # A second stream of the same application.
    eventually(lambda: tones(obs) == {VOICE_HZ, MUSIC_HZ, GAME_HZ})

    pipewire.play("Call", CALL_HZ)
    client.act("set_track", track=ids["Guest"], input="app:Call")
    eventually(lambda: "sends Call's own sound back to the chat" in product.notices())
    client.act("set_track", track=ids["Guest"], input="device:Nowhere")
    eventually(lambda: "no input device is called 'Nowhere'" in product.notices())


def test_the_desktop_has_no_monitor_in_it_and_dps_outputs_hand_their_applications_back(product, pipewire):
    pipewire.play("Player", MUSIC_HZ)
    client, ids, obs = stream(product, pipewire, "--monitor", "Speakers")
    client.act("set_track", track=ids["Music"], input="desktop")
    client.act("set_track_gain", track=ids["Music"], value=0)
    client.act("set_track", track=ids["Game"], input="virtual:Game")
    sink = eventually(lambda: next((s for s in pipewire.pactl_list("sinks") if s["description"] == "dp Game"), None))
    pipewire.play("Game", GAME_HZ, sink["name"])
    speakers = pipewire.listen("speakers.monitor")
    eventually(lambda: tones(obs) == tones(speakers) == {VOICE_HZ, MUSIC_HZ, GAME_HZ})
    for hz in (VOICE_HZ, MUSIC_HZ):
        obs.wait_for_tone(hz)  # Feedback would change their levels.
    assert [pipewire.run("pactl", f"get-default-{kind}") for kind in ("sink", "source")] == ["speakers\n", "yeti\n"]

    product.stop()
    eventually(lambda: tones(speakers) == {MUSIC_HZ, GAME_HZ})
    obs.wait_for_silence()
