"""A caller on the network port of a dp that a test started."""

import contextlib
import http.client
import json
import socket

from websockets.sync.client import connect

from tests.io.server.auth.table import PASSWORD, REMOTE


class Remote:
    def __init__(self, port, token="", source=REMOTE, tls=None):
        self.port, self.token, self.source, self.tls = port, token, source, tls

    def socket(self):
        return socket.create_connection(("127.0.0.1", self.port), 10, (self.source, 0))

    def _authorization(self):
        return {"Authorization": f"Bearer {self.token}"} if self.token else {}

    def http(self, path, body=None, headers=()):
        """A POST if there is a body."""
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port)) as link:
            link.sock = self.tls.wrap_socket(self.socket(), server_hostname="127.0.0.1") if self.tls else self.socket()
            method, data = ("GET", None) if body is None else ("POST", json.dumps(body))
            link.request(method, path, data, self._authorization() | dict(headers))
            response = link.getresponse()
            self.headers = response.headers
            return response.status, json.loads(response.read())

    def status(self, *request, **options):
        return self.http(*request, **options)[0]

    def logged_in(self, name, password=PASSWORD):
        status, answer = self.http("/api/v1/login", {"name": name, "password": password})
        assert status == 200, answer
        return Remote(self.port, answer["token"], self.source, self.tls)

    def websocket(self, path, **options):
        address = f"ws{'s' * bool(self.tls)}://127.0.0.1:{self.port}{path}"
        options.setdefault("additional_headers", self._authorization())
        return connect(address, sock=self.socket(), ssl=self.tls, max_queue=None, **options)
