"""DirectPipe's Stream Deck plugin ignores the state while a dial turns, so it is sent once more afterwards."""

import trio
import trio.testing

from dp.io.server.api.legacy_state import LegacyFeed
from dp.io.server.api.websocket import LegacyConnection
from dp.state.events.mutes import PanicMute
from dp.state.snapshot import Telemetry
from dp.state.store import Store
from tests.support.rack import fresh_state

TURN = {"type": "action", "action": "input_gain", "params": {"delta": 1}}


def test_the_state_is_repeated_once_after_the_last_change_or_a_blocked_turn_and_not_for_meters():
    store, pushed_at = Store(fresh_state()), []

    async def send(_):
        pushed_at.append(round(trio.current_time(), 1))

    async def main():
        connection = LegacyConnection(store, send, store.submit, LegacyFeed(store))
        steps = {
            1: lambda: connection.handle(TURN),
            1.2: lambda: connection.handle(TURN),
            3: lambda: store.report(Telemetry(xruns=1)),
            5: lambda: store.dispatch(PanicMute()),
            7: lambda: connection.handle(TURN),
        }
        with trio.move_on_at(10):
            async with trio.open_nursery() as nursery:
                nursery.start_soon(connection.write)
                nursery.start_soon(connection.run_timers)
                for time, step in steps.items():
                    await trio.sleep_until(time)
                    step()

    trio.run(main, clock=trio.testing.MockClock(autojump_threshold=0))
    assert pushed_at == [0, 1, 1.2, 1.6, 3, 5, 5.4, 7.4]
