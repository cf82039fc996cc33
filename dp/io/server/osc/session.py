"""One OSC client's session, over UDP or TCP."""

import logging
from collections import deque
from collections.abc import Awaitable, Callable
from typing import get_args

import anyio
from anyio.abc import TaskGroup

from dp.io.formats import jsontext
from dp.io.server.api.native_messages import STATUS, snapshot_message
from dp.io.server.auth import Access, Caller, DeniedError, Permission
from dp.io.server.osc import addresses
from dp.io.server.osc.feed import TOPICS, Feed
from dp.io.server.osc.packets import MOST_MESSAGES, Message, Value, decode, encode
from dp.io.server.osc.requests import NO_ID, Request, holds_panic, request_in
from dp.io.server.rate_limit import BYTES_PER_MESSAGE, MESSAGES_PER_S, TokenBucket
from dp.state.codec import InvalidError
from dp.state.store import Entry, Store

FEED_PAUSE_S, SNAPSHOTS_PER_S = 1 / 30, 5
# dp's own replies are ignored, or two servers could reject each other's rejections for ever.
ANSWERS = {"/dp/rejected", "/dp/reply", "/dp/pong", "/dp/token", "/dp/snapshot", "/dp/event", "/dp/missed"}
SUBSCRIPTIONS = {f"/dp/subscribe/{topic}": topic for topic in TOPICS} | {"/dp/subscribe": "controls"}
CANCELLATIONS = {f"/dp/unsubscribe/{topic}": {topic} for topic in TOPICS} | {"/dp/unsubscribe": set(TOPICS)}
USAGE = {
    "/dp/request": "an integer id from 0 up, an address, and then that address's arguments",
    "/dp/login": "a name and a password",
    "/dp/auth": "a token",
    "/dp/get": "an address",
    "/dp/resume": "a run and a sequence number",
}


class Session:
    """Handles one client's requests. Reading never waits for writing or a password check, so panic gets through."""

    largest_answer = 2**31 - 1

    def __init__(self, store: Store, access: Access, tasks: TaskGroup, host: str) -> None:
        self.store, self._access, self._tasks = store, access, tasks
        self.caller = Caller(host)
        self.feed = Feed(store, self.largest_answer)
        self.logging_in = False
        self.unanswered = 0  # Actions that are waiting for a backup.
        self._after_login: deque[Request] = deque()
        self._snapshots = TokenBucket(SNAPSHOTS_PER_S, 2 * SNAPSHOTS_PER_S)

    def send(self, packet: bytes) -> None:
        """Sends a packet to the client. It must not block."""
        raise NotImplementedError

    def admit_login(self) -> None:
        """Raises DeniedError if the transport will not take a login now."""

    def admit_reader(self) -> None:
        self._access.require(self.caller, "view")

    def admit_subscriber(self, port: int | None) -> None:
        self.admit_reader()

    def reject(self, id: int, status: int, address: str, reason: str) -> None:
        self.send(encode("/dp/rejected", id, status, address, reason))

    def has_access(self, caller: Caller | None = None) -> bool:
        """Whether the client may do anything at all."""
        for permission in get_args(Permission):
            try:
                self._access.require(caller or self.caller, permission)
            except DeniedError:
                continue
            return True
        return False

    def receive(self, packet: bytes, bucket: TokenBucket) -> None:
        too_fast = f"more than {MESSAGES_PER_S} messages a second"
        is_within_limit = bucket.spend(len(packet) // BYTES_PER_MESSAGE)
        if not (is_within_limit or (self.has_access() and holds_panic(packet))):
            return self.reject(NO_ID, 429, "", too_fast)
        try:
            requests = [request_in(message) for message in decode(packet) if message.address not in ANSWERS]
        except InvalidError as problem:
            return self.reject(NO_ID, 400, "", str(problem))
        for request in requests:
            is_panic = addresses.is_panic(request.message)
            if not ((is_within_limit and bucket.spend()) or is_panic):
                self.reject(request.id, 429, request.message.address, too_fast)
            elif not self.logging_in or (is_panic and self.has_access()):
                self._handle(request)
            elif len(self._after_login) < MOST_MESSAGES:
                self._after_login.append(request)
            else:
                self.reject(request.id, 429, request.message.address, "wait for the answer to the login")
        return None

    async def push_updates(self, send: Callable[[list[bytes]], Awaitable[None]]) -> None:
        while True:
            while not self.feed.has_pending():
                await self.store.anything.wait()
            try:
                self.admit_reader()
            except DeniedError as denial:
                self.feed.topics.clear()
                self.reject(NO_ID, denial.status, "/dp/subscribe", str(denial))
            else:
                await send(self.feed.pending())
                await anyio.sleep(FEED_PAUSE_S)

    def _handle(self, request: Request) -> None:
        try:
            self._route(request)
            return
        except DeniedError as denial:
            status, reason = denial.status, str(denial)
        except InvalidError as problem:
            status, reason = 404 if isinstance(problem, addresses.UnknownAddressError) else 400, str(problem)
            if not self.has_access():  # A 404 would tell an unauthenticated client which tracks and scenes exist.
                status, reason = 401, "log in first"
        except Exception:  # A fault here would otherwise end dp, and the sound with it.
            logging.getLogger("dp.osc").exception("%r failed", request.message.address)
            status, reason = 500, "dp failed. Its log has the cause"
        self.reject(request.id, status, request.message.address, reason)
        self._resend_value(request.message.address)

    def _resend_value(self, address: str) -> None:
        for packet in self.feed.true_value(address):
            self.send(packet)

    def _answer(self, request: Request, address: str | None, *values: Value) -> None:
        """Replies on /dp/reply if the request has an id. If not, replies on `address`, if there is one."""
        if request.id != NO_ID:
            packet = encode("/dp/reply", request.id, *values)
        elif address:
            packet = encode(address, *values)
        else:
            return
        if len(packet) > self.largest_answer:
            raise DeniedError(413, "the answer is too large for UDP. Use TCP")
        self.send(packet)

    def _route(self, request: Request) -> None:
        message, store = request.message, self.store
        match message:
            case Message("/dp/ping"):
                self._answer(request, "/dp/pong")
            case Message("/dp/login", (str(name), str(password))):
                self.admit_login()
                self.logging_in = True
                self._tasks.start_soon(self._log_in, request, name, password)
            case Message("/dp/auth", (str(token),)):
                if not (token and self.has_access(caller := Caller(self.caller.host, token))):
                    raise DeniedError(401, "the token is wrong, expired or revoked")
                self.caller = caller
                self._answer(request, None)
            case Message("/dp/logout"):
                if addresses.is_press(message):
                    self._access.log_out(self.caller)
                    self.caller = Caller(self.caller.host)
                    self.feed.topics.clear()
                self._answer(request, None)
            case Message("/dp/get", (str(address),)):
                self.admit_reader()
                self._answer(request, address, addresses.value_at(store.state, store.telemetry, address))
            case Message("/dp/state"):
                self.admit_reader()
                if not self._snapshots.spend():
                    raise DeniedError(429, f"more than {SNAPSHOTS_PER_S} whole states a second")
                self._answer(request, "/dp/snapshot", jsontext.compact(snapshot_message(store)).decode())
            case Message("/dp/resume", (str(run), int(seq))):
                self.admit_subscriber(None)
                if run != store.state.status.run or store.since(seq) is None:
                    raise DeniedError(410, "those events are gone. Ask for /dp/state")
                self.feed.subscribe("events", seq)
                self._answer(request, None)
            case Message(address) if address in USAGE:
                raise InvalidError(f"this address takes {USAGE[address]}")
            case Message(address) if address in SUBSCRIPTIONS:
                self._subscribe(message)
                self._answer(request, None)
            case Message(address) if address in CANCELLATIONS:
                if addresses.is_press(message):
                    self.feed.topics -= CANCELLATIONS[address]
                self._answer(request, None)
            case _:
                self._act(request)

    def _act(self, request: Request) -> None:
        if (action := addresses.action_for(self.store.state, request.message)) is None:
            self._resend_value(request.message.address)  # A push button turns its own light off on release.
            self._answer(request, None)
            return

        def done(entry: Entry) -> None:
            self.unanswered -= 1
            if entry.outcome == "applied":
                self._answer(request, None, entry.seq)
            else:
                self.reject(request.id, STATUS[entry.outcome], request.message.address, entry.reason)
                self._resend_value(request.message.address)

        # Keep order by host and not by port, since a UDP client may use a new port for each message.
        self._access.submit(self.caller, action, "osc", done, ("osc", self.caller.host))
        self.unanswered += 1

    def _subscribe(self, message: Message) -> None:
        number = addresses.number_in(message) if message.arguments else 1.0
        if not (number in (0, 1) or (number.is_integer() and 1024 <= number <= 65535)):
            raise InvalidError("this address takes nothing, a button's 1 or 0, or a port from 1024 to 65535")
        if number:
            self.admit_subscriber(None if number == 1 else int(number))
            self.feed.subscribe(SUBSCRIPTIONS[message.address])

    async def _log_in(self, request: Request, name: str, password: str) -> None:
        try:
            token = await self._access.log_in(self.caller.host, name, password)
        except DeniedError as denial:
            self.reject(request.id, denial.status, "/dp/login", str(denial))
        else:
            self.caller = Caller(self.caller.host, token)
            self._answer(request, "/dp/token", token)
        self.logging_in = False
        while self._after_login and not self.logging_in:
            self._handle(self._after_login.popleft())
        self.store.anything.fire()
