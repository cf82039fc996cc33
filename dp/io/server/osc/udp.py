"""OSC over UDP, where a sender's address may be forged and a client never disconnects.

To prevent reflection attacks, a client on another machine that has not logged in is sent little more than it sent,
and cannot read or subscribe even if anonymous access is on.
"""

import contextlib
import socket
from collections.abc import Callable
from ipaddress import ip_address

import anyio
import anyio.lowlevel
from anyio.abc import TaskGroup

from dp.io.server.auth import Access, DeniedError
from dp.io.server.osc.backlog import Address, Backlog
from dp.io.server.osc.packets import LARGEST_PACKET, bundled, encode, looks_like_osc
from dp.io.server.osc.requests import NO_ID
from dp.io.server.osc.session import Session
from dp.io.server.rate_limit import TokenBucket
from dp.state.store import Store

MOST_PEERS, MOST_SUBSCRIBERS = 256, 32
SUBSCRIPTION_S, SESSION_S, SWEEP_S = 120, 1800, 5
AMPLIFICATION, UNAUTHENTICATED_BYTES_PER_S = 3, 16384
LOGINS_PER_S, LOGIN_BURST = 1, 10
LARGEST_DATAGRAM, BUNDLE_SIZE, BUNDLE_GAP_S = 60000, 1400, 0.001
READS_PER_TURN = 512


class Peer(Session):
    largest_answer = LARGEST_DATAGRAM

    def __init__(self, server: "UdpServer", address: Address) -> None:
        super().__init__(server.store, server.access, server.tasks, address[0])
        self._server = server
        self.is_local = self.caller.is_local
        self.destination = address
        self.heard_at = anyio.current_time()
        self.bucket = TokenBucket()
        self.credit = 0  # The bytes that this peer may still be sent while unauthenticated.
        self.informing: anyio.CancelScope | None = None

    @property
    def is_unauthenticated(self) -> bool:
        return not (self.is_local or self.caller.token)

    @property
    def is_worth_keeping(self) -> bool:
        return bool(self.caller.token or self.logging_in or self.feed.topics)

    def send(self, packet: bytes) -> None:
        if self.is_unauthenticated:
            if len(packet) > self.credit or not self._server.unauthenticated_bytes.spend(len(packet)):
                return
            self.credit -= len(packet)
        self._server.send(packet, self.destination)

    def reject(self, id: int, status: int, address: str, reason: str) -> None:
        if self.is_unauthenticated and len(encode("/dp/rejected", id, status, address, reason)) > self.credit:
            address = reason = ""
        super().reject(id, status, address, reason)

    def admit_login(self) -> None:
        # A sender could evade the login limit for each host by forging addresses, so all UDP logins share one more
        # limit.
        if not (self.is_local or self._server.logins.spend()):
            raise DeniedError(429, "too many logins. Wait, or use TCP")

    def admit_reader(self) -> None:
        super().admit_reader()
        if self.is_unauthenticated:
            raise DeniedError(401, "log in, or use TCP")

    def admit_subscriber(self, port: int | None) -> None:
        self.admit_reader()
        destination = (self.destination[0], port or self.destination[1])
        if self._server.is_itself(destination):
            raise DeniedError(400, "that is dp's own port")
        self._server.make_room_for(self, destination)
        self.destination = destination
        if not self.informing:
            self.informing = anyio.CancelScope()
            self._server.tasks.start_soon(self._inform, self.informing)

    def unsubscribe(self) -> None:
        self.feed.topics.clear()
        if self.informing:
            self.informing.cancel()
            self.informing = None

    async def _inform(self, scope: anyio.CancelScope) -> None:
        with scope:
            await self.push_updates(self._send_updates)

    async def _send_updates(self, packets: list[bytes]) -> None:
        for packet in bundled(packets, BUNDLE_SIZE):
            self.send(packet)
            await anyio.sleep(BUNDLE_GAP_S)  # A large mixer all at once would overflow the client's buffer.


class UdpServer:
    def __init__(
        self, store: Store, access: Access, tasks: TaskGroup, port: int, send: Callable[[bytes, Address], None]
    ) -> None:
        self.store, self.access, self.tasks, self._port, self.send = store, access, tasks, port, send
        self._peers: dict[Address, Peer] = {}
        self.unauthenticated_bytes = TokenBucket(UNAUTHENTICATED_BYTES_PER_S, UNAUTHENTICATED_BYTES_PER_S)
        self.logins = TokenBucket(LOGINS_PER_S, LOGIN_BURST)
        # A sender can change port at will, so peers with no session share a token bucket: one local, one remote.
        self._shared = {True: TokenBucket(), False: TokenBucket()}

    def is_itself(self, address: Address) -> bool:
        return address[1] == self._port and ip_address(address[0]).is_loopback

    def receive(self, packet: bytes, address: Address) -> None:
        """Handles a datagram. One that is not OSC gets no reply, which could start a loop with another service."""
        if not looks_like_osc(packet) or self.is_itself(address):
            return
        peer = self._peers.pop(address, None) or Peer(self, address)
        peer.heard_at = anyio.current_time()
        peer.credit = AMPLIFICATION * len(packet) + (peer.credit if peer.logging_in else 0)
        has_own = peer.is_worth_keeping and not peer.is_unauthenticated
        peer.receive(packet, peer.bucket if has_own else self._shared[peer.is_local])
        if not peer.is_worth_keeping:
            peer.unsubscribe()
            return
        self._peers[address] = peer
        if len(self._peers) > MOST_PEERS:
            idle = (address for address, other in self._peers.items() if not other.is_worth_keeping)
            self._peers.pop(next(idle, next(iter(self._peers)))).unsubscribe()

    def make_room_for(self, peer: Peer, destination: Address) -> None:
        """Checks that `peer` may subscribe, and moves to it any other peer's subscriptions to the same destination."""
        others = [other for other in self._peers.values() if other is not peer and other.feed.topics]
        if sum(other.destination != destination for other in others) >= MOST_SUBSCRIBERS:
            raise DeniedError(503, f"{MOST_SUBSCRIBERS} clients are subscribed already")
        for other in others:
            if other.destination == destination:
                for topic in other.feed.topics:
                    peer.feed.subscribe(topic)
                other.unsubscribe()

    async def expire_idle_peers(self) -> None:
        while True:
            await anyio.sleep(SWEEP_S)
            for address, peer in list(self._peers.items()):
                silence = anyio.current_time() - peer.heard_at
                if peer.feed.topics and silence > SUBSCRIPTION_S:
                    peer.reject(NO_ID, 408, "/dp/subscribe", f"it ended after {SUBSCRIPTION_S} s with no message")
                    peer.unsubscribe()
                if silence > SESSION_S or not peer.is_worth_keeping or not (peer.logging_in or peer.has_access()):
                    self._peers.pop(address).unsubscribe()


async def serve_udp(store: Store, access: Access, tasks: TaskGroup, link: socket.socket) -> None:
    def send(packet: bytes, address: Address) -> None:
        with contextlib.suppress(OSError):  # A full buffer or a missing route loses the packet, as UDP may.
            link.sendto(packet, address)

    server = UdpServer(store, access, tasks, link.getsockname()[1], send)
    tasks.start_soon(server.expire_idle_peers)
    backlog = Backlog()
    while True:
        # Reading costs far less than handling, so read ahead to keep the socket's buffer from filling.
        # recvfrom fails when nothing is waiting, and on Windows also when an earlier reply found no listener.
        with contextlib.suppress(OSError):
            for _ in range(READS_PER_TURN):
                packet, address = link.recvfrom(LARGEST_PACKET)
                backlog.add(packet, address[:2])
        if backlog:
            server.receive(*backlog.take())
            await anyio.lowlevel.checkpoint()
        else:
            await anyio.wait_readable(link)
