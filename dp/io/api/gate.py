"""What every connection passes before it reaches a handler: origin checks, size limits and a queue."""

from collections.abc import Awaitable, Callable, Mapping
from typing import Any

import anyio

from dp.io.api.origins import OPEN_TO_PAGES, is_trusted, objection
from dp.io.jsontext import LARGEST_FILE, compact
from dp.state.store import Store

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
Asgi = Callable[[Any, Any, Any], Awaitable[None]]

LARGEST_MESSAGE = 2**20
BODY_TIMEOUT_S, LINGER_S = 3, 1
AT_ONCE, MOST_WAITING = 2, 256
PANIC_PATHS = ("/api/mute/panic", "/api/mute/toggle", "/api/v1/actions/panic_mute")


class RefusalError(Exception):
    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status


async def _refuse(scope: Message, receive: Receive, send: Send, refusal: RefusalError) -> None:
    prefix = "websocket." if scope["type"] == "websocket" else ""
    body = compact({"error": str(refusal)})
    headers = [(b"content-type", b"application/json"), (b"content-length", b"%d" % len(body))]
    await send({"type": f"{prefix}http.response.start", "status": refusal.status, "headers": headers})
    await send({"type": f"{prefix}http.response.body", "body": body, "more_body": True})
    if not prefix and refusal.status != 429:
        # Closing on a client that is still sending would reset the connection, and lose the reason.
        with anyio.move_on_after(LINGER_S):
            while (await receive()).get("more_body"):
                pass
    await send({"type": f"{prefix}http.response.body", "body": b""})


async def _read_body(path: str, headers: Mapping[str, str], receive: Receive) -> bytes:
    limit = LARGEST_FILE if path == "/api/v1/import" else LARGEST_MESSAGE
    too_large = RefusalError(413, f"the body is over {limit >> 20} MB")
    if int(headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    with anyio.move_on_after(BODY_TIMEOUT_S):
        while (message := await receive())["type"] == "http.request":
            body += message.get("body", b"")
            if len(body) > limit:
                raise too_large
            if not message.get("more_body"):
                return bytes(body)
    raise RefusalError(408, f"the body did not arrive within {BODY_TIMEOUT_S} s")


class Gate:
    """Requests take turns, which keeps each pass of the event loop short. Panic does not queue."""

    def __init__(self, store: Store, http: Asgi, websocket: Asgi) -> None:
        self._store, self._http, self._websocket = store, http, websocket
        self._run_id = store.state.status.run
        self._turn = anyio.Semaphore(AT_ONCE, fast_acquire=True)
        self._waiting = 0

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] == "lifespan":
            return await self._http(scope, receive, send)
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
        try:
            if reason := objection(scope["path"], headers, self._store.state):
                raise RefusalError(403, reason)
            if headers.get("dp-run", self._run_id) != self._run_id:
                raise RefusalError(421, "another dp has this port now")
            if scope["type"] == "websocket":
                return await self._websocket(scope, receive, send)
            replies = await self._answer(scope, await _read_body(scope["path"], headers, receive))
        except RefusalError as refusal:
            return await _refuse(scope, receive, send, refusal)
        replies[0]["headers"] = [*replies[0]["headers"], *self._cors(scope["path"], headers)]
        for reply in replies:
            await send(reply)
        return None

    async def _answer(self, scope: Message, body: bytes) -> list[Message]:
        """The body is read before, and the reply is sent after, so that a slow client holds no turn."""
        replies: list[Message] = []
        unread = [{"type": "http.request", "body": body}]

        async def receive() -> Message:
            if not unread:
                await anyio.sleep_forever()
            return unread.pop()

        async def send(message: Message) -> None:
            replies.append(message)

        if scope["path"] in PANIC_PATHS:
            await self._http(scope, receive, send)
            return replies
        if self._waiting >= MOST_WAITING:
            raise RefusalError(429, f"more than {MOST_WAITING} requests are waiting")
        self._waiting += 1
        try:
            async with self._turn:
                await self._http(scope, receive, send)
        finally:
            self._waiting -= 1
        return replies

    def _cors(self, path: str, headers: Mapping[str, str]) -> list[tuple[bytes, bytes]]:
        common = [(b"cache-control", b"no-store"), (b"x-content-type-options", b"nosniff")]
        origin = "*" if OPEN_TO_PAGES.fullmatch(path) else headers.get("origin", "")
        if origin != "*" and not is_trusted(origin.lower(), self._store.state):
            return common
        return [
            *common,
            (b"access-control-allow-origin", origin.encode("latin-1")),
            (b"access-control-allow-headers", b"content-type"),
            (b"access-control-allow-private-network", b"true"),
        ]
