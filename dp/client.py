"""A client for a running dp. It imports little, so that a desktop shortcut is quick.

client = Client.find()
client.act("set_volume", target="output", value=0.5)
print(client.state().setup.output_volume)
"""

import json
import socket
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from dp.errors import DpError
from dp.folders import config_folder

if TYPE_CHECKING:
    from dp.state.model import AppState
    from dp.state.snapshot import Telemetry

__all__ = ["ApiError", "Client", "NotRunningError", "Update"]

HOST, DEFAULT_PORT = "127.0.0.1", 8766
TIMEOUT_S = 10


class NotRunningError(DpError):
    """Nothing answers, or the connection was lost."""


class ApiError(DpError):
    """dp rejected a request. The status is 400 for invalid, 409 for refused, and 423 for blocked by panic."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status


class Update(NamedTuple):
    state: "AppState"
    telemetry: "Telemetry"
    message: dict[str, Any]  # The WebSocket message: a snapshot, an event or telemetry.


def _typed_state(data: dict[str, Any]) -> "AppState":
    from dp.state.codec import load
    from dp.state.model import AppState

    return load({key: value for key, value in data.items() if key != "history"}, AppState)


def _typed_telemetry(data: dict[str, Any]) -> "Telemetry":
    from dp.state.codec import load
    from dp.state.snapshot import Telemetry

    by_id = {name: {int(key): value for key, value in data[name].items()} for name in ("effects", "tracks")}
    return load({**data, **by_id}, Telemetry)


class Client:
    def __init__(self, port: int = DEFAULT_PORT, name: str = "python", run: str | None = None) -> None:
        """`name` shows in dp's history. With `run`, only that one run of dp is accepted."""
        self.port, self._name = port, name
        self._headers = {"Dp-Client": name, **({"Dp-Run": run} if run else {})}

    @classmethod
    def find(cls, config_dir: Path | None = None, name: str = "python") -> "Client":
        """Connects to the dp that uses a config folder.

        With none named, it tries the default folder, then the default port.
        """
        folder = config_folder(config_dir)
        try:
            instance = json.loads(folder.instance_file.read_bytes())
            return cls(int(instance["port"]), name, str(instance["run"]) if config_dir else None)
        except (OSError, ValueError, LookupError, TypeError):
            if config_dir:
                raise NotRunningError(f"dp is not running on {folder.path}.") from None
            return cls(name=name)

    def act(self, action: str, /, **params: Any) -> int:
        """Sends an action, and returns its number in the log once it is applied."""
        return int(self.result_of(action, **params)["seq"])

    def result_of(self, action: str, /, **params: Any) -> dict[str, Any]:
        """Like `act`, but returns dp's whole answer."""
        if not (action.isascii() and action.isidentifier()):
            raise ApiError(404, f"there is no action {action!r}")
        return dict(self.request("POST", f"actions/{action}", json.dumps(params).encode()))

    def state(self) -> "AppState":
        return _typed_state(self.request("GET", "state")["state"])

    def telemetry(self) -> "Telemetry":
        return _typed_telemetry(self.request("GET", "state")["telemetry"])

    def request(self, method: str, path: str, body: bytes = b"") -> Any:
        """Calls a route under /api/v1 and returns its JSON. It avoids http.client, which would slow `dp ctl`."""
        headers = {
            **self._headers,
            "Host": f"{HOST}:{self.port}",
            "Content-Length": len(body),
            "Connection": "close",
        }
        lines = [f"{method} /api/v1/{path} HTTP/1.1", *(f"{key}: {value}" for key, value in headers.items())]
        try:
            with self._connect() as connection, connection.makefile("rb") as stream:
                connection.sendall("\r\n".join([*lines, "", ""]).encode() + body)
                head, _, content = stream.read().partition(b"\r\n\r\n")
            status, data = int(head.split()[1]), json.loads(content)
        except (OSError, ValueError, IndexError):
            raise NotRunningError(f"dp does not answer on port {self.port}.") from None
        if status == 421:
            raise NotRunningError("That dp is no longer running.")
        if status != 200:
            raise ApiError(status, data["error"])
        return data

    def follow(self, telemetry: bool = False, spectrum: bool = False) -> Generator[Update, None, None]:
        """The state now, and again after every event, until the connection is lost."""
        from dp.state.view import patched

        for message in self.messages(telemetry, spectrum):
            if "telemetry" in message:
                measured = _typed_telemetry(message["telemetry"])
            if message["type"] == "snapshot":
                data = message["state"]
            elif message["type"] == "event":
                data = patched(data, message["changes"])
            if message["type"] != "telemetry":
                state = _typed_state(data)
            yield Update(state, measured, message)

    def messages(self, telemetry: bool = False, spectrum: bool = False, effect: int = 0) -> Iterator[dict[str, Any]]:
        """Yields the WebSocket's messages as plain data. `follow` builds its states from these.

        With `spectrum`, telemetry also has the sound just before and after the effect whose id is `effect`.
        """
        from wsproto import ConnectionType, WSConnection, events

        target = f"/api/v1/events?telemetry={int(telemetry)}&spectrum={int(spectrum)}&effect={effect}"
        protocol, text = WSConnection(ConnectionType.CLIENT), ""
        headers = [(key.encode(), value.encode()) for key, value in self._headers.items()]
        with self._connect() as connection:
            try:
                connection.sendall(protocol.send(events.Request(f"{HOST}:{self.port}", target, extra_headers=headers)))
                connection.settimeout(None)
                while received := connection.recv(65536):
                    protocol.receive_data(received)
                    for event in protocol.events():
                        if isinstance(event, events.RejectConnection):
                            raise ApiError(event.status_code, "dp refused the WebSocket")
                        if isinstance(event, events.TextMessage):
                            text += event.data
                            if event.message_finished:
                                yield json.loads(text)
                                text = ""
            except OSError:
                pass
        raise NotRunningError("The connection to dp was lost.")

    def _connect(self) -> socket.socket:
        connection = socket.socket()
        connection.settimeout(TIMEOUT_S)
        try:
            connection.connect((HOST.encode(), self.port))  # As bytes, to avoid importing the IDNA codec.
        except (OSError, OverflowError):
            connection.close()
            raise NotRunningError(f"dp is not running: nothing answers on port {self.port}.") from None
        return connection
