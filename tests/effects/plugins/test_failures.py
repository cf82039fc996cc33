"""Plugins that misbehave, on live JACK audio."""

import subprocess
from pathlib import Path

import numpy as np
import psutil
import pytest

from tests.live.test_microphone_line import ON_CARD
from tests.support.sound import is_tone, tone
from tests.support.waiting import eventually

TROUBLES = {"crashed": 0.3, "stopped answering": 0.5, "broken audio": 0.7, "cannot keep up": 0.9}


def phases(client):
    return [status.phase for status in client.state().status.plugins]


def at_level(card, level):
    return lambda: is_tone(card.record(0.05)[1], 400, level)


@pytest.fixture
def on_air(product, jack, troublemakers):
    card = jack.start().card("card", tone(1, 400))
    client = product.start_as_wire(*ON_CARD)
    client.act("add_plugin", path=str(troublemakers / "good.so"))
    eventually(at_level(card, 0.1))
    return client, card


@pytest.mark.parametrize("trouble", TROUBLES)
def test_the_voice_goes_on_with_no_burst_and_the_plugin_is_named_and_restarted(product, on_air, trouble):
    client, card = on_air
    card.record(0.3)

    def misbehave():
        client.act("set_parameter", index=0, name="Trouble", value=TROUBLES[trouble])
        eventually(lambda: trouble in product.notices())

    heard = card.record(0.05, misbehave)[1]
    peaks = np.abs(heard).reshape(-1, 256, 2).max(axis=(1, 2))
    assert peaks.min() > 0.05
    # It may come up by 3 dB a second.
    assert np.diff(20 * np.log10(peaks)).max() < 6
    assert peaks[:40].max() < 0.16
    assert "The plugin 'good' " in product.notices()
    client.act("set_parameter", index=0, name="Trouble", value=0)
    client.act("retry_plugin", index=0)
    eventually(lambda: phases(client) == ["running"] and at_level(card, 0.1)())


def test_repeated_failure_disables_it_and_a_marked_one_silences_the_voice(product, on_air):
    client, card = on_air
    client.act("silence_if_it_fails", index=0)
    client.act("set_parameter", index=0, name="Trouble", value=0.3)
    assert np.abs(card.record(0, lambda: eventually(lambda: phases(client) == ["disabled"]))[1]).max() < 0.11
    assert card.peak() < 1e-6
    assert not product.legacy()["plugins"][0]["loaded"]


def test_a_plugin_that_crashes_on_load_or_is_missing_keeps_its_place_and_settings(product, troublemakers):
    client = product.start_as_wire("--input", product.tone_file())
    for path in (troublemakers / "crashes.so", troublemakers / "missing.so"):
        client.act("add_plugin", path=str(path))
    client.act("silence_if_it_fails", index=1)
    before = client.state().setup.chain
    product.stop()
    client = product.start("--input", "demo")
    eventually(lambda: phases(client) == ["disabled"] * 2)
    assert [effect.plugin for effect in client.state().setup.chain] == [effect.plugin for effect in before]


def test_a_plugin_with_no_name_is_named_by_its_file_and_its_error_reaches_the_log(product):
    (path := product.home / "broken.so").write_text("not a library")
    client = product.start_as_wire("--input", "none")
    client.act("plugin_folder", path=str(product.home))
    client.act("import_slot", slot=2, preset={"chain": [{"kind": "plugin", "plugin": {"path": str(path), "name": ""}}]})
    client.act("switch_preset_slot", slot=2)
    eventually(
        lambda: any(n.text.startswith("The plugin 'broken' did not load: ") for n in client.state().status.notices)
    )
    (log,) = product.home.rglob("dp.log")
    eventually(lambda: "ERR [PLUGIN] broken: Loading failed with OSError: " in log.read_text())


def test_what_a_plugin_prints_before_it_crashes_reaches_the_log(product):
    source, plugin = Path(__file__).with_name("troublemaker.c"), product.home / "complains.so"
    on_load = '-DON_LOAD=fputs("no licence", stderr), abort()'
    subprocess.run(["cc", "-shared", "-fPIC", on_load, source, "-o", plugin], check=True)
    product.start_as_wire("--input", "none").act("add_plugin", path=str(plugin))
    (log,) = product.home.rglob("dp.log")
    eventually(lambda: "WRN [PLUGIN] complains ended with status -6, after: no licence" in log.read_text())


def test_the_old_slot_plays_until_the_new_one_is_ready_and_other_slots_are_preloaded(product, on_air, troublemakers):
    client, card = on_air

    def hosts():
        return [
            p
            for p in psutil.Process(product.process.pid).children(True)
            if p.status() != "zombie" and "dp.effects.plugins.worker" in p.cmdline()
        ]

    client.act("copy_slot", to=1)
    eventually(lambda: phases(client) == ["running"] * 2)
    client.act("set_preload", megabytes=0)
    eventually(lambda: len(hosts()) == 1, unless=psutil.Error)

    client.act(
        "import_slot",
        slot=2,
        preset={"chain": [{"kind": "plugin", "plugin": {"path": str(troublemakers / "hangs.so"), "name": ""}}]},
    )
    client.act("plugin_folder", path=str(troublemakers))
    client.act("switch_preset_slot", slot=2)
    eventually(lambda: len(hosts()) == 2, unless=psutil.Error)
    eventually(at_level(card, 0.1))
    leftovers = hosts()
    product.child("dp.audio.engine").kill()
    eventually(lambda: not any(p.is_running() and p.status() != "zombie" for p in leftovers), unless=psutil.Error)
