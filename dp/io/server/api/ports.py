"""Listening sockets, on loopback, with DirectPipe's port fallback and its UDP announcement."""

import contextlib
import socket
import sys

from dp.state.events.notices import Noticed
from dp.state.events.settings import ServersStarted
from dp.state.model import Preferences
from dp.state.store import Store

HOST, DISCOVERY_PORT = "127.0.0.1", 8767
FALLBACKS = 5


def listen(port: int, host: str = HOST) -> socket.socket | None:
    listener = socket.socket()
    # On Windows SO_REUSEADDR would let two programs share a port.
    if sys.platform == "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    if sys.platform == "linux":  # Frees the connection of a client that has stopped reading.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, 30000)
    try:
        listener.bind((host, port))
        listener.listen(128)
    except OSError:
        listener.close()
        return None
    listener.setblocking(False)
    return listener


def wanted_ports(preferences: Preferences) -> dict[str, int]:
    servers = [
        ("WebSocket", preferences.websocket_enabled, preferences.websocket_port),
        ("HTTP", preferences.http_enabled, preferences.http_port),
    ]
    return {name: port for name, enabled, port in servers if enabled}


def open_listeners(wanted: dict[str, int]) -> dict[str, socket.socket]:
    """Binds each server's port, or a fallback. All try their own port first, so that none displaces another."""
    listeners: dict[str, socket.socket] = {}
    for offset in range(FALLBACKS + 1):
        for name, port in wanted.items():
            if name not in listeners and (listener := listen(port + offset)):
                listeners[name] = listener
    return listeners


def announce(websocket_port: int) -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as sender, contextlib.suppress(OSError):
        sender.sendto(f"DIRECTPIPE_READY:{websocket_port}".encode(), (HOST, DISCOVERY_PORT))


def open_servers(store: Store, needed: bool) -> list[socket.socket]:
    """The listening sockets, HTTP first. If there are none and one is `needed`, it opens an unannounced port."""
    wanted = {} if store.state.status.audio_only else wanted_ports(store.state.preferences)
    listeners = open_listeners(wanted)
    bound = {name: listener.getsockname()[1] for name, listener in listeners.items()}
    store.dispatch(ServersStarted(bound.get("HTTP"), bound.get("WebSocket")))
    for name, port in wanted.items():
        if bound.get(name) != port:
            instead = f"is on {bound[name]}" if name in bound else f"is off: so are the next {FALLBACKS}"
            store.dispatch(Noticed("warning", f"Port {port} is taken, and the {name} server {instead}."))
    if "WebSocket" in bound:
        announce(bound["WebSocket"])
    if not listeners and needed and (private := listen(0)):
        return [private]
    return [listeners[name] for name in sorted(listeners)]
