import json

import pytest
import trio
import trio.testing

from dp.io.server.api.legacy_state import LegacyFeed
from dp.io.server.api.websocket import LegacyConnection
from dp.state.events.levels import SetVolume
from dp.state.store import Store
from tests.support.rack import fresh_state


def volumes_pushed(gap_s):
    """For a fader that rises in 500 steps."""
    store, pushed = Store(fresh_state()), []

    async def send(message):
        pushed.append(json.loads(message["text"])["data"]["volumes"]["output"])

    async def move():
        async with trio.open_nursery() as tasks:
            tasks.start_soon(LegacyConnection(store, send, store.submit, LegacyFeed(store)).write)
            for step in range(1, 501):
                await trio.sleep(gap_s)
                store.dispatch(SetVolume("output", step / 1000))
            await trio.sleep(0.021)
            tasks.cancel_scope.cancel()

    trio.run(move, clock=trio.testing.MockClock(autojump_threshold=0))
    return pushed[1:]


@pytest.mark.parametrize(("gap_s", "fewest", "most"), [(0.005, 500, 500), (0.001, 25, 40)])
def test_every_change_is_pushed_but_a_flood_is_thinned_and_ends_on_the_last(gap_s, fewest, most):
    pushed = volumes_pushed(gap_s)
    assert fewest <= len(pushed) <= most
    assert pushed[-1] == 0.5
