"""Real X11 keys, heard on JACK."""

import numpy as np
import psutil
import soundfile

from tests.support.controller import Controller
from tests.support.sound import db, is_tone, silence, tone
from tests.support.waiting import eventually

D, S, Q, W = 40, 39, 24, 25


def test_keys_play_and_sweep_past_a_stopped_store_and_the_log_renders_them(product, desk, jack):
    card = jack.start().card("card", tone(1))
    client = product.start_as_wire("--host-api", "JACK", "--input", "none", "--output", "card")
    assert not product.child("dp.io.controls.keyboard.lanes")
    soundfile.write(product.home / "long.wav", tone(30, 4000), 48000)
    client.act("set_lane", lane="Kick", sound=str(product.home / "long.wav"))
    soundfile.write(product.home / "silent.wav", silence(0.3), 48000)
    client.act("set_lane", lane="Snare", sound=str(product.home / "silent.wav"))
    hold = {"effect": "low_pass", "values": {"cutoff_hz": 200, "slope": 2}}
    client.act("set_hold", lane="Filter", hold=hold)
    client.act("keys_toggle")
    eventually(lambda: client.state().status.keys.listening and client.telemetry().hold_depths)
    eventually(lambda: client.act("press_lane", lane="Snare") and client.telemetry().voices)  # The sounds are loaded.
    eventually(lambda: not client.telemetry().voices)

    def sounds():
        return is_tone(card.record(0.05)[1], 4000)

    control = psutil.Process(product.process.pid)
    control.suspend()
    try:
        desk.xdotool("key", Q, "keydown", D)
        eventually(sounds)
    finally:
        control.resume()
    eventually(lambda: desk.presses_seen(D) > 2)  # The game gets the key, repeats and all.
    desk.xdotool("keyup", D, "keydown", S)
    eventually(lambda: db(card.record(0.05)[1]) < -80 and client.state().status.keys.down == ("Filter",))
    assert client.telemetry().voices == 1

    listener = product.child("dp.io.controls.keyboard.lanes")
    client.act("remove_lane", lane="Snare")
    client.act("set_lane", lane="Filter", key="w")
    assert db(card.record(0.2)[1]) < -80  # The filter is still held, and the sound still plays under it.
    assert (client.telemetry().voices, client.state().status.keys.down) == (1, ("Filter",))
    desk.xdotool("keyup", S)
    eventually(sounds)
    desk.xdotool("keydown", W)
    eventually(lambda: db(card.record(0.05)[1]) < -80)

    listener.kill()  # Its key must not stay down.
    eventually(sounds)
    desk.xdotool("keyup", W)
    client.act("panic_mute")
    eventually(lambda: card.peak() == 0)
    client.act("panic_mute")
    with Controller(jack) as pads:
        eventually(lambda: client.state().status.midi.inputs and client.state().status.keys.listening)
        assert card.peak() == 0
        pads.send(0x99, 36, 100)
        eventually(sounds)
    product.stop()

    (log,) = (product.config / "replay_logs").iterdir()
    timeline = [line.split() for line in product.command("replay", log).stdout.splitlines() if "lane_keyed" in line]
    assert [" ".join(words[5:]) for words in timeline] == [
        'lane="Kick" down=true',
        'lane="Kick" down=false',
        'lane="Filter" down=true',
        'lane="Filter" down=false',
        'lane="Filter" down=true',
    ]
    pressed = float(timeline[0][1])
    soundfile.write(product.home / "in.wav", silence(pressed + 0.1), 48000, "FLOAT")
    product.here("replay", log, "--audio", "in.wav", "out.wav")
    heard = np.flatnonzero(soundfile.read(product.home / "out.wav")[0][:, 0])[0] / 48000
    assert abs(heard + 0.031 - pressed) < 0.003  # It is aligned for Auto, which played when the log began.
