"""Listening sockets, on loopback, with DirectPipe's port fallback and its UDP announcement."""

import contextlib
import socket
import sys

from dp.state.model import Preferences

HOST, DISCOVERY_PORT = "127.0.0.1", 8767
FALLBACKS = 5


def _listen(port: int) -> socket.socket | None:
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
        listener.bind((HOST, port))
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
    """Each server tries its own port before any falls back, so that one never displaces the other."""
    listeners: dict[str, socket.socket] = {}
    for offset in range(FALLBACKS + 1):
        for name, port in wanted.items():
            if name not in listeners and (listener := _listen(port + offset)):
                listeners[name] = listener
    return listeners


def announce(websocket_port: int) -> None:
    with socket.socket(type=socket.SOCK_DGRAM) as sender, contextlib.suppress(OSError):
        sender.sendto(f"DIRECTPIPE_READY:{websocket_port}".encode(), (HOST, DISCOVERY_PORT))
