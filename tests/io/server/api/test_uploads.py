"""Slow bodies, in virtual time."""

import pytest
import trio
import trio.testing

from dp.io.server.api.middleware import BODY_TIMEOUT_S, LARGEST_PANEL, _read_body
from dp.io.server.auth import DeniedError


def upload(parts):
    """Each part is a pause and a size. Gives the size read or the status, and the seconds taken."""
    left = list(parts)

    async def receive():
        pause_s, size = left.pop(0)
        await trio.sleep(pause_s)
        return {"type": "http.request", "body": bytes(size), "more_body": bool(left)}

    async def read():
        try:
            return len(await _read_body(LARGEST_PANEL, {}, receive)), trio.current_time()
        except DeniedError as denial:
            return denial.status, trio.current_time()

    return trio.run(read, clock=trio.testing.MockClock(autojump_threshold=0))


def test_a_large_panel_may_take_its_time():
    assert upload([(1, 60_000)] * 50) == (3_000_000, 50)


@pytest.mark.parametrize("parts", [[(0.5, 1)] * 50, [(0, 4_000_000), (60, 1)]], ids=["trickle", "stall"])
def test_a_trickle_or_a_stall_ends_as_soon_as_ever(parts):
    assert upload(parts) == (408, pytest.approx(BODY_TIMEOUT_S, abs=0.01))
