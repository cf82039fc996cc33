"""OSC over TCP."""

import contextlib
import socket
from collections import Counter

import anyio
import anyio.lowlevel
from anyio.abc import ByteStream, SocketAttribute, SocketListener, TaskGroup

from dp.io.server.auth import Access, Caller
from dp.io.server.osc.framing import Framing
from dp.io.server.osc.packets import encode, sized
from dp.io.server.osc.requests import NO_ID
from dp.io.server.osc.session import Session
from dp.io.server.rate_limit import TokenBucket
from dp.state.codec import InvalidError
from dp.state.store import Signal, Store

MOST_CLIENTS, MOST_FROM_ONE_HOST = 32, 8
MOST_UNSENT = 2**20
UNREAD_TIMEOUT_S, LOGIN_TIMEOUT_S = 10, 30
GONE = (anyio.BrokenResourceError, anyio.ClosedResourceError, OSError)


class Connection(Session):
    def __init__(self, store: Store, access: Access, tasks: TaskGroup, host: str, stream: ByteStream) -> None:
        super().__init__(store, access, tasks, host)
        self._stream, self._framing = stream, Framing()
        self._unsent, self._moved = bytearray(), Signal()
        self._reading = True

    def send(self, packet: bytes) -> None:
        if len(self._unsent) < MOST_UNSENT:
            self._unsent += self._framing.frame(packet)
            self._moved.fire()

    async def run(self) -> None:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(self._write, tasks.cancel_scope)
            tasks.start_soon(self._drop_if_denied, tasks.cancel_scope)
            tasks.start_soon(self.push_updates, self._send_updates)
            await self._read()
            # A client that has finished sending is still owed its answers.
            while self.logging_in or self.unanswered:
                await self.store.anything.wait()
            self.feed.topics.clear()
            self._reading = False
            self._moved.fire()

    async def _read(self) -> None:
        bucket = TokenBucket()
        try:
            async for data in self._stream:
                for packet in self._framing.feed(data):
                    self.receive(packet, bucket)
                    await anyio.lowlevel.checkpoint()
        except InvalidError as problem:
            self.reject(NO_ID, 400, "", str(problem))
        except GONE:
            pass

    async def _write(self, connection: anyio.CancelScope) -> None:
        while self._unsent or self._reading:
            if not self._unsent:
                await self._moved.wait()
                continue
            chunk = bytes(self._unsent[:65536])
            # What a client sent before it hung up is still handled, so only the reader ends a broken connection.
            with anyio.move_on_after(UNREAD_TIMEOUT_S) as timeout, contextlib.suppress(*GONE):
                await self._stream.send(chunk)
            if timeout.cancelled_caught:
                break
            del self._unsent[: len(chunk)]
            self._moved.fire()
        connection.cancel()

    async def _send_updates(self, packets: list[bytes]) -> None:
        self._unsent += b"".join(map(self._framing.frame, packets))
        self._moved.fire()
        while self._unsent:
            await self._moved.wait()

    async def _drop_if_denied(self, connection: anyio.CancelScope) -> None:
        while True:
            await anyio.sleep(LOGIN_TIMEOUT_S)
            if not (self.logging_in or self.has_access()):
                connection.cancel()


class TcpServer:
    def __init__(self, store: Store, access: Access, tasks: TaskGroup) -> None:
        self._store, self._access, self._tasks = store, access, tasks
        self._clients = Counter[str]()

    async def serve(self, listener: SocketListener) -> None:
        while True:
            try:
                stream = await listener.accept()
            except OSError:  # Out of files, or the client has gone already.
                await anyio.sleep(0.1)
                continue
            try:
                host = stream.extra(SocketAttribute.remote_address)[0]
                stream.extra(SocketAttribute.raw_socket).setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            except (anyio.TypedAttributeLookupError, OSError):
                await anyio.aclose_forcefully(stream)
            else:
                self._tasks.start_soon(self.attend, stream, str(host))

    def _has_room(self, host: str) -> bool:
        """Whether a client may connect.

        Remote clients have their own limit, so that they cannot lock out local ones.
        """
        is_local = Caller(host).is_local
        alike = sum(count for other, count in self._clients.items() if Caller(other).is_local == is_local)
        return alike < MOST_CLIENTS and (is_local or self._clients[host] < MOST_FROM_ONE_HOST)

    async def attend(self, stream: ByteStream, host: str) -> None:
        admitted = Counter([host] if self._has_room(host) else [])
        self._clients += admitted
        try:
            if admitted:
                await Connection(self._store, self._access, self._tasks, host, stream).run()
            else:
                with contextlib.suppress(*GONE):
                    await stream.send(sized(encode("/dp/rejected", NO_ID, 503, "", "too many clients are connected")))
        finally:
            self._clients -= admitted
            with anyio.move_on_after(0.1, shield=True):
                await stream.aclose()
