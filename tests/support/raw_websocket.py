"""A WebSocket client that reads only when it is told to."""

import json
import socket


def raw_websocket(dp, path):
    link = socket.socket()
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    link.connect(("127.0.0.1", dp.status.websocket_port))
    headers = "Host: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13"
    link.sendall(f"GET {path} HTTP/1.1\r\n{headers}\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n".encode())
    assert b" 101 " in link.recv(4096)
    return link


def frame(action, **params):
    body = json.dumps({"type": "action", "action": action, "params": params}).encode()
    return bytes([0x81, 0x80 | len(body), 0, 0, 0, 0]) + body
