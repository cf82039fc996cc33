"""Named pipes, shared memory, processes and files, which Windows does in its own way."""

import subprocess
import time
from pathlib import Path

import psutil

from dp.io.formats.atomic import write_atomically
from tests.support.product import DP
from tests.support.sound import is_tone
from tests.support.waiting import eventually

PIPE = r"\\.\pipe\dp-test"


def test_a_uxd_sender_is_heard_through_a_named_pipe(product, another):
    client = product.start_as_wire("--input", f"uxd:{PIPE}", "--output", "file:out.wav")
    client.act("set_uxd", buffer_ms=200)
    with Path(PIPE).open("wb", buffering=0) as pipe:
        pipe.write(b"GET / HT")
        eventually(lambda: "no UXD1 header" in product.notices())
    sender = another()
    sender.start_as_wire("--input", sender.tone_file(), "--output", f"uxd:{PIPE}")
    eventually(lambda: is_tone(product.tail("out.wav", 0.1), 400))
    sender.stop()
    eventually(lambda: not product.tail("out.wav", 0.1).any())
    product.stop()


def test_dp_receive_hears_the_shared_memory(product):
    client = product.start_as_wire("--input", product.tone_file(), "--output", "none")
    client.act("ipc_toggle")
    product.spawn(DP, "receive", "--output", "file:out.wav", "--block", 1024, stderr=subprocess.DEVNULL)
    eventually(lambda: is_tone(product.tail("out.wav", 0.1), 400))
    client.act("panic_mute")
    eventually(lambda: not product.tail("out.wav", 0.1).any())


def test_a_plugin_runs_in_a_process_of_its_own_and_is_restarted(product):
    client = product.start_as_wire("--input", product.tone_file(), "--output", "file:out.wav", "--block", 2048)
    product.command("receiver", "install", "--to", "plugins")
    eventually(lambda: is_tone(product.tail("out.wav", 0.1), 400))
    for name in ("dp-receiver.dll", "dp-receiver.vst3"):  # With nothing to receive, it gives silence.
        client.act("add_plugin", path=str(product.home / "plugins" / name))
        eventually(lambda: not product.tail("out.wav", 0.1).any())
        (host := product.child("dp.effects.plugins.worker")).kill()
        eventually(lambda host=host: product.child("dp.effects.plugins.worker") not in (None, host))
        eventually(lambda: not product.tail("out.wav", 0.1).any())
        client.act("remove_effect", index=0)
        eventually(lambda: is_tone(product.tail("out.wav", 0.1), 400))
    product.stop()


def test_nothing_outlives_a_killed_dp(product):
    product.start("--input", "demo")
    children = psutil.Process(product.process.pid).children(recursive=True)
    assert product.child("dp.audio.engine") in children
    product.child("dp.audio.engine").parent().parent().kill()  # A venv's python.exe starts the real one.
    eventually(lambda: not any(child.is_running() for child in children))


def test_a_save_outwaits_a_program_that_is_reading_the_file(tmp_path, monkeypatch):
    (path := tmp_path / "settings.json").write_text("old")
    with path.open() as reader:
        monkeypatch.setattr(time, "sleep", lambda _: reader.close())
        write_atomically(path, b"new")
        assert reader.closed
    assert path.read_text() == "new"
