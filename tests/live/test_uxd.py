import contextlib
import socket
import stat
import struct
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dp.audio.uxd import Parser
from dp.errors import DpError
from dp.ipc.local_socket import Server
from tests.support.sound import is_tone
from tests.support.waiting import eventually

SENDER = Path(__file__).with_name("uxd_sender.mjs")


@given(st.lists(st.integers(0, 48)), st.binary(min_size=40, max_size=40))
def test_the_parser_does_not_care_where_the_stream_is_cut(cuts, frames):
    stream, parser, edges = b"UXD1" + struct.pack("<I", 44100) + frames, Parser(False), [0, *sorted(cuts), 48]
    pieces = [parser.feed(stream[start:end]) for start, end in zip(edges, edges[1:], strict=False)]  # noqa: RUF007
    assert (parser.rate, b"".join(pieces)) == (44100, frames)
    assert all(len(piece) % 8 == 0 for piece in pieces)


@pytest.mark.parametrize("header", [b"UXD1\0\0\0\0", b"UXD1\xff\xff\xff\xff", b"GET / HT"])
def test_a_bad_header_is_refused(header):
    with pytest.raises(DpError, match="UXD1"):
        Parser(False).feed(header)


def test_the_socket_is_the_owners_and_only_a_dead_one_is_replaced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with socket.socket(socket.AF_UNIX) as other:
        other.bind("s")
        other.listen()
        with pytest.raises(DpError, match="Another program"):
            Server("s")
    with contextlib.closing(Server("s")):
        assert stat.S_IMODE(Path("s").stat().st_mode) == 0o600
    assert not Path("s").exists()
    Path("s").write_text("precious")
    with pytest.raises(DpError, match="not a socket"):
        Server("s")


def test_node_senders_at_different_rates_are_mixed(product):
    client = product.start_as_wire("--input", "uxd:in.sock", "--output", "file:out.wav")
    client.act("set_uxd", buffer_ms=200)
    assert product.spawn("node", SENDER, "in.sock", 44100, 900, "headerless").wait(20) == 1
    eventually(lambda: "no UXD1 header" in product.notices())
    client.act("set_uxd", headerless=True)
    eventually(lambda: client.telemetry().latency_ms > 200)

    product.spawn("node", SENDER, "in.sock", 96000, 400)
    second = product.spawn("node", SENDER, "in.sock", 44100, 900, "headerless")
    eventually(lambda: is_tone(heard := product.tail("out.wav", 0.1), 400) and is_tone(heard, 900))
    second.terminate()
    eventually(lambda: is_tone(heard := product.tail("out.wav", 0.1), 400) and np.abs(heard).max() < 0.2)


def test_the_sender_waits_for_a_receiver_outlasts_a_stuck_one_and_reconnects(product, monkeypatch):
    client = product.start_as_wire("--input", product.tone_file(), "--output", "uxd:out.sock")
    monkeypatch.chdir(product.home)
    with socket.socket(socket.AF_UNIX) as server:
        server.bind("out.sock")
        server.listen()
        server.settimeout(20)
        with server.accept()[0], server.accept()[0] as second, second.makefile("rb") as stream:
            assert stream.read(8) == b"UXD1" + struct.pack("<I", 48000)
            eventually(lambda: is_tone(np.frombuffer(stream.read(38400), np.float32).reshape(-1, 2), 400))
    assert not client.state().status.stream_problem


def test_what_waits_in_the_jitter_buffer_during_a_mute_stays_unheard(product):
    client = product.start_as_wire("--input", "uxd:in.sock", "--output", "file:out.wav")
    client.act("set_uxd", buffer_ms=1000)
    sender = product.spawn("node", SENDER, "in.sock", 48000, 400)
    eventually(lambda: is_tone(product.tail("out.wav", 0.1), 400))
    client.act("input_mute_toggle")
    eventually(lambda: not product.tail("out.wav", 0.1).any())
    sender.terminate()
    sender.wait()
    client.act("input_mute_toggle")
    assert not product.tail("out.wav", 1.5).any()
