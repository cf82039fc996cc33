"""Past the rate limit, panic gets through however it is spelled, and nothing else does."""

import json

import pytest
import trio
import trio.testing

from dp.io.server.api.action_routes import is_panic_route
from dp.io.server.api.audience import Audience
from dp.io.server.api.legacy_state import LegacyFeed
from dp.io.server.api.websocket import LegacyConnection, NativeConnection
from dp.io.server.rate_limit import BURST, BYTES_PER_MESSAGE
from dp.state.store import Store
from tests.support.rack import fresh_state


def actions_past_the_limit(protocol, text):
    store = Store(fresh_state())
    burst = "{}".ljust((BURST - 1) * BYTES_PER_MESSAGE)
    messages = [{"type": "websocket.receive", "text": each} for each in (burst, text)]
    unread = iter([*messages, {"type": "websocket.disconnect"}])

    async def receive():
        return next(unread)

    async def main():
        own = [LegacyFeed(store)] if protocol is LegacyConnection else [{}, Audience(store)]
        await protocol(store, None, store.submit, *own).read(receive)

    trio.run(main, clock=trio.testing.MockClock())
    return [entry.event.type for entry in store.since(0)]


def command(action, **more):
    return json.dumps({"type": "action", "action": action, **more})


@pytest.mark.parametrize("protocol", [LegacyConnection, NativeConnection])
def test_only_panic_passes_the_rate_limit(protocol):
    assert actions_past_the_limit(protocol, command("panic_mute")) == ["panic_mute"]
    assert actions_past_the_limit(protocol, command("panic_mute").replace("_", r"\u005f")) == ["panic_mute"]
    assert actions_past_the_limit(protocol, command("input_gain", id="panic_mute")) == []


def test_directpipes_toggle_mute_with_no_target_is_panic():
    assert actions_past_the_limit(LegacyConnection, command("toggle_mute")) == ["panic_mute"]
    assert actions_past_the_limit(NativeConnection, command("toggle_mute")) == []


def test_the_routes_that_skip_the_queue():
    assert all(map(is_panic_route, ["/api/mute/panic", "/api/mute/toggle", "/api/v1/actions/panic_mute"]))
    assert not any(map(is_panic_route, ["/api/input-mute/toggle", "/api/v1/actions/undo", "/app/panic_mute"]))
