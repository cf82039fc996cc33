import logging
from pathlib import Path

import anyio
import pytest

from dp.ipc.child import spawn
from dp.ipc.child_log import BURST_LINES, SECONDS_PER_LINE, ChildLog
from dp.ipc.framing import Decoder, frame
from dp.ipc.threaded_child import GONE, ThreadedChild
from tests.support.waiting import eventually


@pytest.fixture(autouse=True)
def _child_on_the_path(monkeypatch, caplog):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parent))
    caplog.set_level(logging.INFO, "dp")


def test_messages_survive_any_split():
    data, decoder = frame("a") + frame({"b": bytes(300)}), Decoder()
    assert [message for byte in data for message in decoder.feed(bytes([byte]))] == ["a", {"b": bytes(300)}]


def test_a_flood_is_bounded_and_counted_and_does_not_hide_the_exception(caplog):
    child = ThreadedChild({"lines": 5000, "raises": True}, module="talkative", name="Amp", output_level=logging.INFO)
    assert child.inbox.get(timeout=30) is GONE
    eventually(lambda: "Amp ended with status 1" in caplog.text)  # Its last record, which follows GONE.
    eventually(lambda: ("dp.audio", logging.ERROR, "Amp: ValueError: the cause") in caplog.record_tuples)
    assert "Amp: line 0" in caplog.messages
    assert len(caplog.messages) < 2 * BURST_LINES
    assert any(text.endswith("lines were left out.") for text in caplog.messages)


def test_the_limit_lifts_with_time(caplog):
    now = 0.0
    log = ChildLog(logging.getLogger("dp.plugin"), "Amp", logging.INFO, lambda: now)
    log.output(b"early\n" * (BURST_LINES + 2))
    log.output(b"early\n")
    now += SECONDS_PER_LINE
    log.output(b"late \xff\n")
    assert caplog.messages[BURST_LINES:] == ["Amp: 3 lines were left out.", "Amp: late \ufffd"]


def test_a_large_message_goes_both_ways_and_a_child_that_will_not_stop_is_killed(monkeypatch):
    monkeypatch.setattr("dp.ipc.threaded_child.STOP_TIMEOUT_S", 0.01)
    order = {"echo": bytes(2**21)}
    child = ThreadedChild(order, module="talkative")
    assert child.inbox.get(timeout=30) == order
    child.stop()
    assert child.inbox.get(timeout=30) is GONE


@pytest.mark.anyio
async def test_a_failed_child_is_logged_with_its_last_output(caplog):
    async with spawn("talkative", logging.getLogger("dp.audio")) as child:
        await child.send({"lines": 2, "exits": True})
        assert [message async for message in child.messages(30)] == []
    assert caplog.messages == ["talkative ended with status 3, after: line 0\nline 1"]


@pytest.mark.anyio
async def test_log_records_are_no_sign_of_life(caplog):
    async with spawn("talkative", logging.getLogger("dp.audio")) as child:
        await child.send(order := {"echo": 1, "logs": True})
        with anyio.fail_after(30):
            assert [message async for message in child.messages(0.5)] == [order]
        child.kill()
    assert set(caplog.messages) == {"still here"}
