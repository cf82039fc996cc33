"""A simulated loudspeaker, cancelled live on real PipeWire."""

import json

import numpy as np
import pytest
import soundfile

from tests.support.room import room, talk
from tests.support.sound import RATE, db, level_at
from tests.support.sound_servers import LEVEL
from tests.support.waiting import eventually

DELAY_MS, VOICE_HZ = 80, 400


def put_in_one_room(product, pipewire, output, microphone):
    """A convolver carries what the output plays to the microphone."""
    response = product.home / "room.wav"
    soundfile.write(response, 0.3 * np.pad(room(), (DELAY_MS * RATE // 1000, 0)), RATE, "FLOAT")
    graph = {"nodes": [{"type": "builtin", "name": "air", "label": "convolver", "config": {"filename": str(response)}}]}
    ends = {f"{end}.props": {"node.name": f"room-{end}", "node.autoconnect": False} for end in ("capture", "playback")}
    chain = {"filter.graph": graph, "audio.position": ["MONO"], "audio.channels": 1, **ends}
    pipewire.spawn("pw-cli", "-m", "load-module", "libpipewire-module-filter-chain", json.dumps(chain))
    pipewire.link(f"{output}:monitor_FL", "room-capture:input_MONO")
    pipewire.link("room-playback:output_MONO", f"{microphone}:input_MONO")


def test_the_chat_hears_the_voice_and_not_the_speakers(product, pipewire):
    pipewire.plug_microphone("desk", "Desk")
    put_in_one_room(product, pipewire, "speakers", "desk")
    soundfile.write(film := product.home / "film.wav", talk(120, range(5)), RATE)
    pipewire.spawn("paplay", "--latency-msec=500", film)
    client = product.start_as_wire("--input", "Desk", "--monitor", "Speakers", "--block", 1024)
    client.act("virtual_microphone", enabled=True)
    chat = pipewire.listen(eventually(lambda: pipewire.sources().get("dp Microphone")))
    microphone = pipewire.listen("desk")

    def removed_db():
        start = microphone.position
        return -db(chat.hear(RATE)) + db(microphone.since(start))

    eventually(lambda: db(chat.hear()) > -45)
    assert removed_db() < 10
    client.act("use_speakers", enabled=True)
    eventually(lambda: 25 < removed_db() < 90)
    (readings,) = client.telemetry().effects.values()
    assert readings["echo_delay_ms"] == pytest.approx(DELAY_MS, abs=50)

    client.act("set_volume", target="monitor", value=0)
    pipewire.sound("desk", VOICE_HZ)
    eventually(lambda: abs(db(level_at(chat.hear(), VOICE_HZ)) - db(LEVEL)) < 4)

    client.act("select_speakers", output="speak")
    pipewire.unplug("speakers")
    eventually(lambda: "The output 'Speakers' is not connected" in product.notices())
