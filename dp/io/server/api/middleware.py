"""What every connection passes before it reaches a handler: origin checks, its permission, size limits and a queue."""

from collections.abc import Awaitable, Callable, Mapping
from typing import Any

import anyio

from dp.io.formats.jsontext import LARGEST_FILE, compact
from dp.io.server.api.action_routes import canonical_path, is_panic_route
from dp.io.server.api.callers import SCOPE_KEY, Need, need_of, token_in
from dp.io.server.api.origins import OPEN_TO_PAGES, is_trusted, network_objection, objection
from dp.io.server.api.relay import Peer
from dp.io.server.auth import LOCAL, Access, Caller, DeniedError
from dp.state.store import Store

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
Headers = list[tuple[bytes, bytes]]
Asgi = Callable[[Any, Any, Any], Awaitable[None]]

LARGEST_MESSAGE, LARGEST_LOGIN = 2**20, 4096
LARGEST_PANEL = 8 * 2**20
LARGE_BODIES = {
    "/api/v1/import": LARGEST_FILE,
    "/api/v1/panels/check": LARGEST_PANEL,
    "/api/v1/panels/install": LARGEST_PANEL,
}
BODY_TIMEOUT_S, LINGER_S = 3, 1
SLOWEST_BYTES_PER_S = 50_000
AT_ONCE, MOST_WAITING = 2, 256
UNAUTHENTICATED_PAUSE_S, FILE_PAUSE_S = 0.016, 0.004  # Files get a shorter pause, since the remote loads dozens.


async def _refuse(scope: Message, receive: Receive, send: Send, refusal: DeniedError, more_headers: Headers) -> None:
    prefix = "websocket." if scope["type"] == "websocket" else ""
    body = compact({"error": str(refusal)})
    headers = [(b"content-type", b"application/json"), (b"content-length", b"%d" % len(body))]
    headers += [(b"www-authenticate", b"Bearer")] * (refusal.status == 401) + more_headers
    await send({"type": f"{prefix}http.response.start", "status": refusal.status, "headers": headers})
    await send({"type": f"{prefix}http.response.body", "body": body, "more_body": True})
    if not prefix and refusal.status != 429:
        # Closing on a client that is still sending would reset the connection, and lose the reason.
        with anyio.move_on_after(LINGER_S):
            while (await receive()).get("more_body"):
                pass
    await send({"type": f"{prefix}http.response.body", "body": b""})


async def _read_body(limit: int, headers: Mapping[str, str], receive: Receive) -> bytes:
    too_large = DeniedError(413, f"the body is over {f'{limit >> 20} MB' if limit >> 20 else f'{limit} bytes'}")
    if int(headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    with anyio.move_on_after(BODY_TIMEOUT_S) as timeout:
        while (message := await receive())["type"] == "http.request":
            body += message.get("body", b"")
            if len(body) > limit:
                raise too_large
            if not message.get("more_body"):
                return bytes(body)
            # Each chunk extends the timeout, since a panel with a picture takes a while on a phone's Wi-Fi.
            earned = len(message.get("body", b"")) / SLOWEST_BYTES_PER_S
            timeout.deadline = min(timeout.deadline + earned, anyio.current_time() + BODY_TIMEOUT_S)
    slowest = f"{SLOWEST_BYTES_PER_S // 1000} kB a second"
    raise DeniedError(408, f"the body stopped arriving for {BODY_TIMEOUT_S} s, or came at under {slowest}")


async def _no_lifespan(receive: Receive, send: Send) -> None:
    """Acknowledges ASGI lifespan messages. The loopback middleware has started the application already."""
    while True:
        await send({"type": (await receive())["type"] + ".complete"})


class Middleware:
    """Checks each request, and runs two at a time so that no pass of the event loop is long. Panic does not queue.

    The loopback ports and the network port each have an instance, so neither can fill the other's queue.
    """

    def __init__(
        self, store: Store, access: Access, http: Asgi, websocket: Asgi, peers: Mapping[int, Peer] | None = None
    ) -> None:
        """`peers` are the relay's connections. Only the network port's instance has them."""
        self._store, self._access, self._http, self._websocket, self._peers = store, access, http, websocket, peers
        self._run_id = store.state.status.run
        self._slots = anyio.Semaphore(AT_ONCE, fast_acquire=True)
        self._unauthenticated_lock = anyio.Lock()
        self._waiting = 0

    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] == "lifespan":
            return await (self._http(scope, receive, send) if self._peers is None else _no_lifespan(receive, send))
        headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
        path = scope["path"] = canonical_path(scope["path"])  # First, so that the checks see what the router will.
        cors = self._cors(path, headers)
        try:
            is_local = self._peers is None
            scope[SCOPE_KEY] = self._local(path, headers) if is_local else await self._remote(scope, headers)
            if headers.get("dp-run", self._run_id) != self._run_id:
                raise DeniedError(421, "another dp has this port now")
            if scope["type"] == "websocket":
                return await self._websocket(scope, receive, send)
            # A preflight carries no token, and no handler runs for it.
            is_open = scope["method"] == "OPTIONS" or (not is_local and need_of(path) == "nothing")
            limit = LARGEST_LOGIN if is_open else LARGE_BODIES.get(path, LARGEST_MESSAGE)
            body = await _read_body(limit, headers, receive)
            replies = await self._answer(scope, body, queues=not is_open and not is_panic_route(path))
        except DeniedError as refusal:
            return await _refuse(scope, receive, send, refusal, cors)
        replies[0]["headers"] = [*replies[0]["headers"], *cors]
        for reply in replies:
            await send(reply)
        return None

    def _local(self, path: str, headers: Mapping[str, str]) -> Caller:
        if reason := objection(path, headers, self._store.state):
            raise DeniedError(403, reason)
        return LOCAL

    async def _remote(self, scope: Message, headers: Mapping[str, str]) -> Caller:
        host, port = scope["client"] or ("", 0)
        if host != LOCAL.host or not (peer := (self._peers or {}).get(port)):
            raise DeniedError(403, "this port is dp's own. Use the network port")
        peer.authenticated = False
        try:
            return self._admit(scope, headers, peer)
        finally:
            # Throttle unauthenticated clients together: one request at a time, with a pause.
            if not peer.authenticated:
                async with self._unauthenticated_lock:
                    await anyio.sleep(FILE_PAUSE_S if scope["path"].startswith("/app/") else UNAUTHENTICATED_PAUSE_S)

    def _admit(self, scope: Message, headers: Mapping[str, str], peer: Peer) -> Caller:
        # One HTTP/2 connection could carry many requests, and so evade the relay's limits.
        if scope["http_version"] == "2":
            raise DeniedError(505, "the network port speaks HTTP/1.1")
        if (scope.get("method"), scope["path"]) == ("GET", "/"):
            # A camera app may name itself as the referrer of a link. The page is static, and cannot be framed.
            headers = {name: value for name, value in headers.items() if name not in ("referer", "sec-fetch-site")}
        if reason := network_objection(scope["path"], headers, self._store.state, peer.secure):
            raise DeniedError(403, reason)
        if peer.secure:
            scope["scheme"] += "s"
        caller = Caller(peer.host, token_in(headers), by_network_port=True)
        need = need_of(scope["path"], scope["type"] == "websocket")
        if scope.get("method") != "OPTIONS" and need != "nothing":
            peer.authenticated = self._access.identify(caller).token is not None
            self._require(caller, need)
            peer.authenticated = True
        return caller

    def _require(self, caller: Caller, need: Need) -> None:
        if need == "identity":
            self._access.identify(caller)
        elif need != "nothing":
            self._access.require(caller, need)

    async def _answer(self, scope: Message, body: bytes, queues: bool) -> list[Message]:
        """Runs the handler and collects its reply. No network I/O happens here, so a slow client holds no slot."""
        replies: list[Message] = []
        unread = [{"type": "http.request", "body": body}]
        answered = anyio.Event()

        async def receive() -> Message:
            if unread:
                return unread.pop()
            await answered.wait()
            return {"type": "http.disconnect"}  # ASGI ends a request with this, and Quart 0.23 waits for it.

        async def send(message: Message) -> None:
            replies.append(message)
            if message["type"] == "http.response.body" and not message.get("more_body"):
                answered.set()

        if not queues:
            await self._http(scope, receive, send)
            return replies
        if self._waiting >= MOST_WAITING:
            raise DeniedError(429, f"more than {MOST_WAITING} requests are waiting")
        self._waiting += 1
        try:
            async with self._slots:
                if self._peers is not None:
                    # The token may have been revoked while the request waited.
                    self._require(scope[SCOPE_KEY], need_of(scope["path"]))
                await self._http(scope, receive, send)
        finally:
            self._waiting -= 1
        return replies

    def _cors(self, path: str, headers: Mapping[str, str]) -> Headers:
        common = [(b"cache-control", b"no-store"), (b"x-content-type-options", b"nosniff")]
        is_open = self._peers is None and OPEN_TO_PAGES.fullmatch(path)
        origin = "*" if is_open else headers.get("origin", "")
        if not is_open and not is_trusted(origin.lower(), self._store.state):
            return common
        return [
            *common,
            (b"access-control-allow-origin", origin.encode("latin-1")),
            (b"access-control-allow-headers", b"content-type, authorization"),
            (b"access-control-allow-private-network", b"true"),
        ]
