"""Both WebSocket protocols: DirectPipe's at /, and dp's own at /api/v1/events.

They are plain ASGI. Quart would queue a flooding client's messages without bound.
"""

import contextlib
import functools
from collections.abc import Callable, Hashable
from typing import Any
from urllib.parse import parse_qs

import anyio
import anyio.lowlevel

from dp.io.formats import jsontext
from dp.io.formats.directpipe.actions import client_action, parse_command
from dp.io.server.api.audience import Audience, Watch
from dp.io.server.api.callers import SCOPE_KEY, source_named
from dp.io.server.api.legacy_state import LegacyFeed
from dp.io.server.api.middleware import LINGER_S, Message, Receive, Send
from dp.io.server.api.native_messages import condition_message, event_message, result_message, snapshot_message
from dp.io.server.auth import Access, Caller, DeniedError
from dp.io.server.rate_limit import BYTES_PER_MESSAGE, MESSAGES_PER_S, TokenBucket
from dp.state.codec import InvalidError, dump, load
from dp.state.event import Action, parse_action
from dp.state.faders import FaderAction
from dp.state.store import Entry, Signal, Store

Submit = Callable[[Action, str, Callable[[Entry], None], Hashable], None]
MOST_CLIENTS = 32  # The limit for local clients, and separately for those from the network.
POLICY_VIOLATION = 1008
UNREAD_TIMEOUT_S = 10
MOST_REPLIES, LONGEST_PANIC = 256, 1024
BURST_GAP_S, BURST_LENGTH, BURST_PAUSE_S = 0.004, 8, 0.02
SETTLED_S = 0.4  # DirectPipe's Stream Deck plugin ignores the state for 0.3 s after a dial moves.


def _text(message: Any) -> str:
    return jsontext.compact(message).decode()


def _command_in(text: str | bytes) -> dict[str, Any]:
    if not isinstance(command := jsontext.parse(text), dict):
        raise InvalidError("a message must be a JSON object")
    return command


class Connection:
    """One client's WebSocket. Reading never waits for writing, so a client that does not read can still send panic."""

    def __init__(self, store: Store, send: Send, submit: Submit) -> None:
        self._store, self._send, self._submit = store, send, submit
        self._replies: list[Message] = []
        self._sending_since: float | None = None

    def action_in(self, command: dict[str, Any]) -> Action | None:
        """The action in a message, or None if it is another kind. Raises InvalidError if it is malformed."""
        raise NotImplementedError

    def handle(self, command: dict[str, Any]) -> None:
        raise NotImplementedError

    def pending(self) -> list[str]:
        """The messages that bring the client up to date. They count as sent."""
        raise NotImplementedError

    async def throttle(self) -> None:
        """Called after each batch of messages is sent."""

    async def run_timers(self) -> None:
        """Runs beside reading and writing."""

    def answer(self, message: Message) -> None:
        if len(self._replies) < MOST_REPLIES:
            self._replies.append(message)
        self._store.anything.fire()

    async def read(self, receive: Receive) -> None:
        bucket = TokenBucket()
        while (message := await receive())["type"] != "websocket.disconnect":
            text = message.get("text") or message.get("bytes") or ""
            try:
                if not (bucket.spend(1 + len(text) // BYTES_PER_MESSAGE) or self._is_panic(text)):
                    raise InvalidError(f"more than {MESSAGES_PER_S} messages a second")
                self.handle(_command_in(text))
            except (InvalidError, DeniedError) as problem:
                self.answer({"type": "error", "error": str(problem)})
            await anyio.lowlevel.checkpoint()

    def _is_panic(self, text: str | bytes) -> bool:
        """Whether a message over the rate limit is panic. Only a short one is parsed, so a flood is cheap to refuse."""
        try:
            action = self.action_in(_command_in(text)) if len(text) <= LONGEST_PANIC else None
        except InvalidError:
            return False
        return action is not None and action.is_panic

    async def write(self) -> None:
        while True:
            replies, self._replies = self._replies, []
            if not (texts := self.pending() + list(map(_text, replies))):
                await self._store.anything.wait()
            for text in texts:
                self._sending_since = anyio.current_time()
                await self._send({"type": "websocket.send", "text": text})
            self._sending_since = None
            if texts:
                await self.throttle()

    async def until_stuck(self) -> None:
        """Returns when a send has been blocked too long. Polling costs far less than a timeout around each send."""
        while not self._sending_since or anyio.current_time() - self._sending_since < UNREAD_TIMEOUT_S:  # noqa: ASYNC110
            await anyio.sleep(UNREAD_TIMEOUT_S / 2)


def _name_and_params(command: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    name, params = command.get("action"), command.get("params")
    if not isinstance(name, str) or not isinstance(params, dict | None):
        raise InvalidError("a command needs a text `action`, and its `params` must be an object")
    return name, params or {}


class LegacyConnection(Connection):
    def __init__(self, store: Store, send: Send, submit: Submit, feed: LegacyFeed) -> None:
        super().__init__(store, send, submit)
        self._feed, self._sent = feed, ""
        self._throttled_at, self._burst = 0.0, 0
        self._state_sent = store.state
        self._repeat_at: float | None = None
        self._unsettled = Signal()

    async def run_timers(self) -> None:
        """Sends the state again once changes stop, for a client that ignored it meanwhile. See SETTLED_S."""
        while True:
            if self._repeat_at is None:
                await self._unsettled.wait()
            elif anyio.current_time() < self._repeat_at:
                await anyio.sleep_until(self._repeat_at)
            else:
                self._repeat_at, self._sent = None, ""
                self._store.anything.fire()

    def _repeat_later(self) -> None:
        self._repeat_at = anyio.current_time() + SETTLED_S
        self._unsettled.fire()

    async def throttle(self) -> None:
        """Pauses during a flood of changes. Only the latest state matters, and fewer pushes leave time for panic."""
        self._burst = self._burst + 1 if anyio.current_time() - self._throttled_at < BURST_GAP_S else 0
        if self._burst > BURST_LENGTH:
            await anyio.sleep(BURST_PAUSE_S)
        self._throttled_at = anyio.current_time()

    def action_in(self, command: dict[str, Any]) -> Action | None:
        return parse_command(*_name_and_params(command)) if command.get("type") == "action" else None

    def handle(self, command: dict[str, Any]) -> None:
        if action := self.action_in(command):
            self._submit(client_action(self._store.state, action), "websocket", lambda entry: None, self)
            # A blocked move changes no state, so resend the state to put the dial back.
            if isinstance(action, FaderAction):
                self._repeat_later()

    def pending(self) -> list[str]:
        sent, self._sent = self._sent, self._feed.message()
        state_sent, self._state_sent = self._state_sent, self._store.state
        if sent is self._sent:
            return []
        if sent and state_sent is not self._state_sent:  # A meter that has moved needs no repeat.
            self._repeat_later()
        return [self._sent]


class NativeConnection(Connection):
    def __init__(self, store: Store, send: Send, submit: Submit, query: dict[str, str], audience: Audience) -> None:
        super().__init__(store, send, submit)
        self._audience = audience
        since, run_id = query.get("since", ""), store.state.status.run
        resumes = query.get("run", run_id) == run_id and since.isdecimal() and len(since) < 19
        self._seq = int(since) if resumes else None
        self._source = source_named(query.get("client"), "websocket")
        self._wants_telemetry, self._telemetry = query.get("telemetry") in ("1", "true"), store.telemetry
        self._condition: Message | None = {} if query.get("condition") in ("1", "true") else None

    def action_in(self, command: dict[str, Any]) -> Action | None:
        return None if command.get("type") in ("ping", "watch") else parse_action(*_name_and_params(command))

    def handle(self, command: dict[str, Any]) -> None:
        def reply(result: Message) -> None:
            self.answer({"type": "result", "id": command.get("id"), **result})

        try:
            if action := self.action_in(command):
                self._submit(action, self._source, lambda entry: reply(result_message(entry)), self)
            elif command["type"] == "watch":
                self._audience.watch(self, load(command.get("params", {}), Watch, "watch"))
                reply({"ok": True, "outcome": "applied"})
            else:  # A browser does not show a page the WebSocket protocol's own pings.
                self.answer({"type": "pong"})
        except InvalidError as problem:
            reply({"ok": False, "outcome": "invalid", "error": str(problem)})
        except DeniedError as denial:
            reply({"ok": False, "outcome": "denied", "error": str(denial)})

    def pending(self) -> list[str]:
        store = self._store
        missed = None if self._seq is None else store.since(self._seq)
        if missed is None:
            messages, self._seq = [snapshot_message(store)], store.seq
        else:
            messages = list(map(event_message, missed))
            self._seq = store.seq
        if messages and self._condition is not None and (now := condition_message(store.state)) != self._condition:
            self._condition = now
            messages.append(now)
        if self._wants_telemetry and self._telemetry is not store.telemetry:
            self._telemetry = store.telemetry
            messages.append({"type": "telemetry", "telemetry": dump(store.telemetry)})
        return list(map(_text, messages))


class WebSockets:
    def __init__(self, store: Store, access: Access) -> None:
        self._store, self._access, self._feed = store, access, LegacyFeed(store)
        self._audience = Audience(store)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        caller: Caller = scope[SCOPE_KEY]
        submit = functools.partial(self._access.submit, caller)
        query = {key: values[0] for key, values in parse_qs(scope["query_string"].decode("latin-1")).items()}
        if scope["path"] == "/":
            connection: Connection = LegacyConnection(self._store, send, submit, self._feed)
        elif scope["path"] == "/api/v1/events":
            connection = NativeConnection(self._store, send, submit, query, self._audience)
        else:
            raise DeniedError(404, "there is no such WebSocket")
        if self._audience.count(caller.is_local) >= MOST_CLIENTS:
            raise DeniedError(503, f"{MOST_CLIENTS} clients are connected already")

        with self._audience.joined(connection, caller.is_local, Watch.from_query(query)):
            await receive()
            await send({"type": "websocket.accept"})
            async with anyio.create_task_group() as tasks:

                async def drop_if_stuck() -> None:
                    await connection.until_stuck()
                    tasks.cancel_scope.cancel()

                async def write_while_allowed() -> None:
                    async with anyio.create_task_group() as writing:
                        writing.start_soon(connection.write)
                        if b"rights=1" in scope["query_string"].split(b"&"):
                            writing.start_soon(self._tell_rights, caller, connection)
                        await self._access.until_denied(caller, "view")
                        writing.cancel_scope.cancel()
                    with anyio.move_on_after(LINGER_S):
                        await send({"type": "websocket.close", "code": POLICY_VIOLATION, "reason": "access has ended"})
                    tasks.cancel_scope.cancel()

                tasks.start_soon(connection.write if caller.is_local else write_while_allowed)
                tasks.start_soon(drop_if_stuck)
                tasks.start_soon(connection.run_timers)
                await connection.read(receive)
                tasks.cancel_scope.cancel()

    async def _tell_rights(self, caller: Caller, connection: Connection) -> None:
        """Sends the caller's group and permissions, and again whenever an administrator changes them."""
        told = None
        with contextlib.suppress(DeniedError):  # The connection is about to be closed.
            while True:
                permissions, group, _ = self._access.identify(caller)
                if told != (told := {"type": "rights", "group": group, "permissions": permissions}):
                    connection.answer(told)
                await self._access.accounts.changed.wait()
