"""The OSC server: one port for UDP and TCP, which follows the settings."""

import contextlib
import functools
import logging
import socket
from typing import cast

import anyio
from anyio.abc import SocketListener

from dp.io.server.auth import Access
from dp.state.events.notices import Noticed
from dp.state.events.osc import OscBound
from dp.state.model import AppState
from dp.state.store import Store

UDP_BUFFER = 2**20


def _wanted(state: AppState) -> tuple[str, int] | None:
    preferences = state.preferences
    return (preferences.network.host, preferences.osc.port) if preferences.osc.enabled else None


async def serve_osc(store: Store, access: Access) -> None:
    await store.follow(_wanted, functools.partial(_serve_at, store, access))


def _report(store: Store, port: int | None) -> None:
    if port != store.state.status.osc_port:
        store.dispatch(OscBound(port))


async def _serve_at(store: Store, access: Access, address: tuple[str, int] | None) -> None:
    _report(store, None)
    try:
        if address:
            await _listen(store, access, address)
    except Exception:  # A fault in the OSC server must not end dp.
        logging.getLogger("dp.osc").exception("the server failed")
        _report(store, None)
        store.dispatch(Noticed("error", "OSC has stopped, and the log has the cause. Switch it off and on to retry."))


async def _listen(store: Store, access: Access, address: tuple[str, int]) -> None:
    from dp.io.server.osc.tcp import TcpServer
    from dp.io.server.osc.udp import serve_udp

    host, port = address
    async with contextlib.AsyncExitStack() as held:
        try:
            link = held.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            link.bind(address)
            listener = await held.enter_async_context(await anyio.create_tcp_listener(local_host=host, local_port=port))
        except OSError as error:
            # There is no fallback port, since a controller is configured for this one.
            advice = "Choose another with the action set_osc."
            store.dispatch(Noticed("warning", f"OSC is off: port {port} cannot be opened ({error.strerror}). {advice}"))
            return
        link.setblocking(False)
        for option in (socket.SO_RCVBUF, socket.SO_SNDBUF):  # On macOS SO_SNDBUF also limits a datagram's size.
            with contextlib.suppress(OSError):
                link.setsockopt(socket.SOL_SOCKET, option, UDP_BUFFER)
        _report(store, port)
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(serve_udp, store, access, tasks, link)
            tasks.start_soon(TcpServer(store, access, tasks).serve, cast(SocketListener, listener.listeners[0]))
