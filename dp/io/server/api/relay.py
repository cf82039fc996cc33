"""The network port. It passes each connection's bytes to a private HTTP server on loopback.

It exists because Hypercorn cannot limit, throttle or close its connections, or stop listening while one is open.
"""

import contextlib
import socket
import ssl
from collections import Counter
from pathlib import Path

import anyio
import anyio.abc
from anyio.abc import ByteStream, SocketAttribute
from anyio.streams.tls import TLSStream
from attrs import define

from dp.errors import DpError
from dp.io.server.api import ports
from dp.io.server.api.addresses import host_names, own_addresses
from dp.io.server.api.plain_stream import PlainStream
from dp.state.events.network import NetworkServed
from dp.state.events.notices import Noticed
from dp.state.network import Network, NetworkStatus
from dp.state.store import Store

MOST_UNAUTHENTICATED, MOST_UNAUTHENTICATED_BY_HOST, MOST_CONNECTIONS = 64, 16, 192
UNAUTHENTICATED_BYTES, UNAUTHENTICATED_PAUSE_S, ACCEPT_PAUSE_S = 1024, 0.004, 0.002
HANDSHAKE_S, LINGER_S, RECHECK_S = 5, 1, 10
ENDED = (OSError, anyio.EndOfStream, anyio.BrokenResourceError, anyio.ClosedResourceError)


@define(eq=False)
class Peer:
    host: str
    secure: bool
    authenticated: bool = False  # Whether its latest request had a login or anonymous access.
    unanswered: bool = False


def _tls(network: Network) -> ssl.SSLContext | None:
    if not network.certificate:
        return None
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    files = [network.certificate, *filter(None, [network.key])]
    try:
        if missing := [file for file in files if not Path(file).is_file()]:
            raise DpError(f"There is no file {missing[0]}.")
        # With no password at all, OpenSSL would ask for one on the terminal.
        context.load_cert_chain(network.certificate, network.key or None, password=lambda: b"")
    except ssl.SSLError:
        raise DpError(f"{' and '.join(files)} must hold a PEM certificate and its key, with no password.") from None
    except OSError as error:
        raise DpError(f"Cannot read {' or '.join(files)}: {error.strerror}.") from None
    return context


class Relay:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.server_port = 0
        self.peers: dict[int, Peer] = {}  # Keyed by the relay's source port, which the private server sees.
        self._open: set[Peer] = set()
        self._unauthenticated_lock = anyio.Lock()

    async def run(self) -> None:
        await self._store.follow(lambda state: state.preferences.network, self._serve)

    async def _serve(self, network: Network) -> None:
        if not network.enabled:
            return self._report(NetworkStatus())
        while True:
            try:
                tls = await anyio.to_thread.run_sync(_tls, network, abandon_on_cancel=True)
                if not (listening := ports.listen(network.port, network.host)):
                    raise DpError(f"Port {network.port} is taken. Choose another: dp ctl set_network port=PORT")
            except DpError as error:
                self._report(NetworkStatus(problem=str(error)))
                await anyio.sleep(RECHECK_S)
                continue
            with listening:
                async with anyio.create_task_group() as tasks:
                    tasks.start_soon(self._tell_addresses, network)
                    while True:
                        await anyio.wait_readable(listening)
                        with contextlib.suppress(OSError):
                            self._admit(*listening.accept(), tls, tasks)
                        await anyio.sleep(ACCEPT_PAUSE_S)

    def _report(self, status: NetworkStatus) -> None:
        if status != self._store.state.status.network:
            self._store.dispatch(NetworkServed(status.addresses, status.problem))
            if status.problem:
                self._store.dispatch(Noticed("error", f"Other machines cannot reach dp. {status.problem}"))

    async def _tell_addresses(self, network: Network) -> None:
        scheme = "https" if network.certificate else "http"
        while True:
            found = await anyio.to_thread.run_sync(own_addresses, abandon_on_cancel=True)
            hosts = dict.fromkeys([*network.names, *found, host_names()[0]])
            self._report(NetworkStatus(tuple(f"{scheme}://{host}:{network.port}" for host in hosts)))
            await anyio.sleep(RECHECK_S)

    def _admit(
        self, accepted: socket.socket, address: tuple[str, int], tls: ssl.SSLContext | None, tasks: anyio.abc.TaskGroup
    ) -> None:
        unauthenticated = Counter(peer.host for peer in self._open if not peer.authenticated)
        if (
            unauthenticated[address[0]] >= MOST_UNAUTHENTICATED_BY_HOST
            or unauthenticated.total() >= MOST_UNAUTHENTICATED
            or len(self._open) >= MOST_CONNECTIONS
        ):
            return accepted.close()
        self._open.add(peer := Peer(address[0], secure=tls is not None))
        tasks.start_soon(self._carry, accepted, peer, tls)
        return None

    async def _carry(self, accepted: socket.socket, peer: Peer, tls: ssl.SSLContext | None) -> None:
        with contextlib.suppress(*ENDED, ValueError):
            async with contextlib.AsyncExitStack() as held:
                held.callback(self._open.remove, peer)
                outer: ByteStream = PlainStream(held.enter_context(accepted))
                if tls:
                    with anyio.fail_after(HANDSHAKE_S):
                        outer = await TLSStream.wrap(
                            outer, server_side=True, ssl_context=tls, standard_compatible=False
                        )
                inner = await held.enter_async_context(await anyio.connect_tcp(ports.HOST, self.server_port))
                self.peers[port := inner.extra(SocketAttribute.local_port)] = peer
                held.callback(self.peers.pop, port, None)
                async with anyio.create_task_group() as both_ways:
                    both_ways.start_soon(self._inward, outer, inner, peer, both_ways.cancel_scope)
                    with contextlib.suppress(*ENDED):
                        while True:
                            data = await inner.receive()
                            peer.unanswered = False
                            await outer.send(data)
                    both_ways.cancel_scope.cancel()

    async def _inward(self, outer: ByteStream, inner: ByteStream, peer: Peer, connection: anyio.CancelScope) -> None:
        """Copies a client's bytes to the server. Unauthenticated clients share one throttle."""
        with contextlib.suppress(*ENDED):
            while True:
                data = await outer.receive(65536 if peer.authenticated else UNAUTHENTICATED_BYTES)
                if not peer.authenticated:
                    async with self._unauthenticated_lock:
                        await anyio.sleep(UNAUTHENTICATED_PAUSE_S)
                peer.unanswered = True
                await inner.send(data)
        # A client may send panic and hang up. Keep its Peer registered until the server has read the request.
        connection.deadline = anyio.current_time() + LINGER_S * peer.unanswered
        with contextlib.suppress(*ENDED):
            await inner.send_eof()
