"""What is done to a show. Each returns once dp has dealt with it."""

import contextlib
import json
import os
import subprocess
import sys

from tests.soak.show import ENGINE, FADER_CC, GUEST, KEYBOARD, KICK_KEY, LISTER, MIDI, MONITOR, PLUGIN, until

BURST = 500


def kill(show, kinds):
    """One child of each kind. The window stays closed until it is asked for."""
    victims = {kind: until(lambda kind=kind: show.children(kind), kind)[-1] for kind in kinds}
    for victim in victims.values():
        victim.kill()
    for kind, victim in victims.items():
        until(lambda victim=victim: not victim.is_running(), f"the end of {kind}")
        if kind in (ENGINE, MONITOR, MIDI, KEYBOARD):
            until(lambda kind=kind: show.children(kind), f"a new {kind}")
    if PLUGIN in kinds:
        show.card.wait(0.2)


def kill_lister(show):
    def caught():
        if not (listers := show.children(LISTER)):
            show.client.act("refresh_devices")
        for lister in listers:
            lister.kill()
        return listers

    until(caught, "the device lister")
    until(lambda: not show.children(LISTER), "the device lister to end")


def replug(show, name):
    noticed = {
        "card": lambda: not show.client.state().status.stream,
        "phones": lambda: not show.client.state().status.monitor,
        "guest": lambda: show.client.telemetry().tracks[GUEST].peak_db < -90,
    }
    show.cards[name].unplug()
    try:
        until(noticed[name], f"dp to miss the {name}")
    finally:
        show.cards[name].plug()


def flood(show, count):
    """Fader moves in bursts, as fast as a WebSocket takes them, with HTTP requests in between."""
    with show.product.websocket(ping_interval=None) as link:  # A ping would wait behind the burst.
        for first in range(0, count, BURST):
            burst = range(first, min(count, first + BURST))
            last = show.client.act("xrun_reset") + len(burst)
            for number in burst:
                params = {"target": "monitor", "value": 0.5 + number % 50 / 100}
                link.send(json.dumps({"type": "action", "action": "set_volume", "params": params}))
                if number % 250 == 0:
                    assert show.product.http("/api/status")[0] == 200
            until(lambda last=last: show.client.request("GET", "state")["seq"] >= last, "the flood to be logged")


@contextlib.contextmanager
def busy_cores():
    # Each ends by itself if the soak is killed.
    code = f"import os\nwhile os.getppid() == {os.getpid()}: sum(range(99999))"
    with contextlib.ExitStack() as loops:
        for _ in os.sched_getaffinity(0):
            loops.callback(loops.enter_context(subprocess.Popen([sys.executable, "-c", code])).kill)
        yield


def play(show):
    """A key, a pad and a fader, which panic must ignore."""
    show.screen.xdotool("key", KICK_KEY)
    show.controller.send(0x99, 36, 100)
    show.controller.send(0x89, 36, 0)
    show.controller.send(0xB0, FADER_CC, 100)


def use_controls(show):
    def fader_is_at(position):
        show.controller.send(0xB0, FADER_CC, position)
        return abs(show.client.state().setup.receiver_volume - position / 127) < 0.01

    def key_sounds():
        show.screen.xdotool("key", KICK_KEY)
        return show.client.telemetry().voices

    for position in (64, 127):
        until(lambda position=position: fader_is_at(position), "the MIDI fader")
    until(key_sounds, "a key's sound")


def edit(show, times):
    """Changes that make and drop nodes, threads and links in an engine that stays."""
    act = show.client.act
    for _ in range(times):
        for enabled in (False, True):
            act("mixer_toggle", enabled=enabled)
            act("ipc_toggle", enabled=enabled)
            until(lambda enabled=enabled: bool(show.client.telemetry().tracks) == enabled, "the mixer to switch")
        act("add_effect", track=GUEST, kind="reverb")
        show.card.wait(0.1)
        act("remove_effect", track=GUEST, index=0)
