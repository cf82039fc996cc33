"""dp on a real JACK server, through PortAudio."""

import os
import pty
import termios
import time

import numpy as np
import psutil
import pytest
import soundfile

from dp.client import Client, NotRunningError
from tests.support.product import DP
from tests.support.sound import RATE, click_db, db, lag, noise, pitch, speech, tone
from tests.support.waiting import eventually

ON_CARD = ("--host-api", "JACK", "--input", "card", "--output", "card")


def test_an_empty_chain_adds_no_delay_and_auto_adds_what_it_reports(product, jack):
    card = jack.start().card("card", speech())
    client = product.start(*ON_CARD)
    reported = eventually(lambda: client.telemetry().chain_latency)
    assert lag(*card.record(1.5)) - 512 == pytest.approx(reported, abs=8)

    card.play(noise(2))
    client.act("switch_preset_slot", slot=0)
    eventually(lambda: client.telemetry().chain_latency == 0)
    card.record(0.2)
    played, heard = card.record(0.3)
    assert db(heard[512:] - played[:-512] * 10 ** (-0.3 / 20)) < -120


def test_panic_is_silent_and_clickless_and_survives_a_kill(product, jack):
    card = jack.start().card("card", tone(1))
    client = product.start(*ON_CARD)
    client.act("switch_preset_slot", slot=0)
    eventually(lambda: card.peak() > 0.15)
    heard = card.record(0.4, lambda: (time.sleep(0.2), client.act("panic_mute")))[1]
    assert click_db(heard) < -45
    eventually(lambda: card.peak() == 0)

    eventually(lambda: '"panic": {' in (product.config / "settings.json").read_text())
    engine = product.child("dp.audio.engine")
    product.process.kill()
    eventually(lambda: not engine.is_running() or engine.status() == psutil.STATUS_ZOMBIE)
    assert not card.record(0.3, product.start)[1].any()
    product.client.act("panic_mute", muted=False)
    eventually(lambda: card.peak() > 0.15)


def test_chosen_channels_at_another_rate(product, jack):
    sides = np.stack([tone(1, hz, rate=44100)[:, 0] for hz in (200, 300, 400, 500)], axis=1)
    card = jack.start(rate=44100).card("card", sides, channels=4)
    product.start(*ON_CARD, "--input-channels", "3", "--output-channels", "2,4").act("master_bypass")
    eventually(lambda: product.client.telemetry().chain_latency == 0)
    heard = card.record(0.5)[1]
    assert not heard[:, [0, 2]].any()
    assert pitch(heard[:, [3]], 44100) == pytest.approx(400, abs=3)


def test_a_first_run_hears_the_microphone_and_plays_nothing(product, jack):
    jack.start()
    devices = product.start().state().devices
    assert (devices.input, devices.output) == ("system", "none")
    assert "No output is chosen" in product.notices()
    assert "system" in product.command("devices").stdout


def test_the_demo_voice_shows_levels_in_the_terminal(product):
    client = product.start("--input", "demo", headless=False)
    eventually(lambda: "out [#" in product.output.read_text())
    assert client.state().devices.input == ""
    product.stop()


def test_files_as_devices(product):
    soundfile.write(product.home / "in.wav", tone(0.25, 400, rate=16000), 16000)
    product.start("--input", "file:in.wav", "--output", "file:out.wav").act("master_bypass")
    eventually(lambda: soundfile.info(product.home / "out.wav").duration > 2)
    product.stop()
    heard = soundfile.read(product.home / "out.wav")[0][-RATE : -RATE // 4]
    assert pitch(heard) == pytest.approx(400, abs=2)


@pytest.mark.parametrize(("device", "message"), [("no such thing", "No input device"), ("file:x", "Cannot read x")])
def test_a_wrong_device_is_an_error_and_is_not_saved(product, device, message):
    result = product.here("run", "--input", device, check=False)
    assert (result.returncode, message in result.stderr) == (1, True)
    assert not (product.config / "settings.json").exists()


def test_doctor_names_what_is_wrong(product):
    assert "The Auto chain" in product.here("doctor").stdout
    product.config.mkdir()
    (product.config / "settings.json").write_text("{")
    result = product.here("doctor", check=False)
    assert (result.returncode, "PROBLEM Cannot read" in result.stdout) == (1, True)


def test_a_paused_terminal_does_not_hold_up_panic(product):
    product.choose_ports()
    ours, theirs = pty.openpty()
    termios.tcflow(theirs, termios.TCOOFF)
    product.spawn(DP, "--config-dir", product.config, "--input", "demo", stdout=theirs)
    client = eventually(lambda: Client.find(product.config), unless=NotRunningError)
    eventually(lambda: client.telemetry().output.peak_db > -40)
    client.act("panic_mute")
    eventually(lambda: client.telemetry().output.peak_db == -100)
    for descriptor in (ours, theirs):
        os.close(descriptor)
