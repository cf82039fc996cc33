"""Plugins that fail during a mute, or are gone at the next start."""

import shutil
import subprocess
from pathlib import Path

from tests.effects.plugins.conftest import troublemakers  # noqa: F401
from tests.effects.plugins.test_failures import TROUBLES, at_level, phases
from tests.live.test_microphone_line import ON_CARD
from tests.support.product import DP
from tests.support.sound import tone
from tests.support.waiting import eventually


def heard_through(trouble, product, card):
    """A muted input runs no plugin. So it fails behind a muted output, and comes back behind a muted input."""
    client = product.client
    client.act("toggle_mute", target="output")
    eventually(lambda: card.peak() == 0)

    def fail_and_return():
        client.act("set_parameter", index=0, name="Trouble", value=TROUBLES[trouble])
        eventually(lambda: trouble in product.notices())
        client.act("input_mute_toggle")
        client.act("toggle_mute", target="output")
        client.act("set_parameter", index=0, name="Trouble", value=0)
        client.act("retry_plugin", index=0)
        eventually(lambda: phases(client) == ["running"] * 2)

    heard = card.record(0.1, fail_and_return)[1]
    client.act("input_mute_toggle")
    return heard


def test_a_mute_holds_and_reordered_copies_outlast_going_missing(product, jack, troublemakers):  # noqa: F811
    card, plugin = jack.start().card("card", tone(1, 400)), product.home / "good.so"
    shutil.copy(troublemakers / "good.so", plugin)
    client = product.start_as_wire(*ON_CARD)
    client.act("ipc_toggle")  # The receivers keep the chain running while the output is muted.
    for index, gain in enumerate((0.4, 0.8)):
        client.act("add_plugin", path=str(plugin))
        eventually(lambda index=index: phases(client) == ["running"] * (index + 1))
        client.act("set_parameter", index=index, name="Gain", value=gain)
    client.act("move_effect", index=1, to=0)
    eventually(at_level(card, 0.2 * 0.4 * 0.8))
    for trouble in ("stopped answering", "broken audio"):
        assert not heard_through(trouble, product, card).any()
        eventually(at_level(card, 0.2 * 0.4 * 0.8))
    client.act("input_mute_toggle")
    eventually(lambda: card.peak() == 0)

    def fail():
        product.child("dp.effects.plugins.worker").kill()
        eventually(lambda: "crashed" in product.notices())

    assert not card.record(0.3, fail)[1].any()
    client.act("input_mute_toggle")
    product.stop()

    plugin.unlink()
    client = product.start()
    eventually(lambda: phases(client) == ["disabled"] * 2)
    shutil.copy(troublemakers / "good.so", plugin)
    for index in (0, 1):
        client.act("retry_plugin", index=index)
    eventually(at_level(card, 0.2 * 0.4 * 0.8))
    client.act("plugin_bypass", index=1)
    eventually(at_level(card, 0.2 * 0.8))


def test_processes_that_carry_audio_take_no_huge_pages(product, troublemakers):  # noqa: F811
    client = product.start_as_wire("--input", "demo")
    client.act("add_plugin", path=str(troublemakers / "good.so"))
    eventually(lambda: phases(client) == ["running"])
    receiver = product.spawn(DP, "receive", "--output", "file:feed.wav", stderr=subprocess.PIPE)
    assert b"Receiving" in receiver.stderr.readline()
    for process in (product.child("dp.audio.engine"), product.child("dp.effects.plugins.worker"), receiver):
        assert "THP_enabled:\t0" in Path(f"/proc/{process.pid}/status").read_text()
