"""What the middleware owes the application behind it, in virtual time."""

import trio
import trio.testing

from dp.io.server.api.middleware import Middleware
from dp.state.model import AppState
from dp.state.store import Store


def test_an_application_hears_the_disconnect_only_after_its_whole_reply():
    steps, sent = [], []

    async def application(scope, receive, send):
        async def listen():
            for _ in range(2):
                steps.append((await receive())["type"])

        async with trio.open_nursery() as nursery:
            nursery.start_soon(listen)
            await send({"type": "http.response.start", "status": 200, "headers": []})
            await send({"type": "http.response.body", "body": b"one", "more_body": True})
            await trio.sleep(1)
            steps.append("last part")
            await send({"type": "http.response.body", "body": b"two"})

    async def receive():
        return {"type": "http.request"}

    async def send(message):
        sent.append(message.get("body", b""))

    async def request():
        middleware = Middleware(Store(AppState({})), None, application, None)
        with trio.fail_after(60):
            await middleware({"type": "http", "method": "GET", "path": "/", "headers": []}, receive, send)

    trio.run(request, clock=trio.testing.MockClock(autojump_threshold=0))
    assert steps == ["http.request", "last part", "http.disconnect"]
    assert b"".join(sent) == b"onetwo"
