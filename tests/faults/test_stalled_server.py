import fcntl
import subprocess
import sys
from pathlib import Path

import pytest

from dp.ipc import jack_lock
from tests.live.test_microphone_line import ON_CARD
from tests.support.sound import tone
from tests.support.waiting import eventually


@pytest.fixture
def stalled(product):
    """While this file exists, dp cannot join JACK."""
    shim = product.home / "stalled_jack.so"
    subprocess.run(["cc", "-shared", "-fPIC", Path(__file__).with_name("stalled_jack.c"), "-o", shim], check=True)
    product.env["LD_PRELOAD"] = str(shim)
    return product.home / "stalled"


def test_portaudio_failing_to_start_is_reported_and_waited_out(product, jack, stalled):
    card = jack.start().card("card", tone(1))
    client = product.start_as_wire(*ON_CARD)

    def reopen():
        client.act("select_devices", block=512)

    for restart_portaudio in (reopen, product.child("dp.audio.engine").kill):
        stalled.touch()
        restart_portaudio()
        eventually(lambda: "PortAudio cannot start" in client.state().status.stream_problem)
        assert "PortAudio cannot start" in product.command("receive", "--output", "card", check=False).stderr
        stalled.unlink()
        eventually(lambda: client.state().status.stream and card.peak() > 0.15)


def test_a_stalled_server_is_waited_for_once_in_each_retry(product, jack, stalled):
    jack.start()
    stalled.touch()
    code = """
import contextlib
from dp.audio.devices.portaudio import library as p
for step in (p.list_devices, p.release, p.refresh, p.list_devices, p.release):
    with contextlib.suppress(p.DpError):
        step()
"""
    assert product.spawn(sys.executable, "-c", code).wait() == 0
    assert len(stalled.read_text()) == 2  # The start, and the refresh.


def test_a_turn_at_the_server_is_exclusive_and_a_hung_one_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setattr(jack_lock, "REGISTRY", tmp_path / "registry")
    monkeypatch.setattr(jack_lock, "TIMEOUT_S", 0.2)
    with jack_lock.REGISTRY.open("w") as other:
        with jack_lock.jack_lock(), pytest.raises(BlockingIOError):
            fcntl.flock(other, fcntl.LOCK_SH | fcntl.LOCK_NB)
        fcntl.flock(other, fcntl.LOCK_EX | fcntl.LOCK_NB)
        with jack_lock.jack_lock():
            pass
