"""liblo's client against the installed dp."""

import socket
import subprocess

from tests.io.server.osc.rig import HERE, messages_in
from tests.support.waiting import eventually


def test_oscsend_runs_the_mixer_over_udp_and_tcp(product):
    client = product.start("--input", "none", wait_for_audio=False)
    port = eventually(lambda: client.state().status.osc_port)

    def oscsend(protocol, *words):
        subprocess.run(["oscsend", f"osc.{protocol}://{HERE}:{port}", *map(str, words)], check=True, timeout=20)

    with socket.socket(type=socket.SOCK_DGRAM) as surface:
        surface.bind((HERE, 0))
        surface.settimeout(20)

        def until_shown(*wanted):
            eventually(lambda: wanted in messages_in(surface.recv(65536)))

        oscsend("udp", "/dp/subscribe", "i", surface.getsockname()[1])
        until_shown("/dp/track/1/name", "Microphone")
        for track, protocol in [(3, "udp"), (4, "tcp")]:
            oscsend(protocol, "/dp/action/add_track", "s", '{"name": "Music"}')
            until_shown(f"/dp/track/{track}/name", "Music")
            oscsend(protocol, f"/dp/track/{track}/gain", "f", -24)
            until_shown(f"/dp/track/{track}/fader", 0.5)
            oscsend(protocol, f"/dp/track/{track}/mute", "T")
            until_shown(f"/dp/track/{track}/mute", 1)
        oscsend("tcp", "/dp/action/panic_mute")
        until_shown("/dp/panic", 1)
    state = client.state()
    assert [track.gain_db for track in state.setup.mixer.tracks] == [0, 0, -24, -24]
    assert list(state.desk.muted) == [3, 4]
    product.stop()
