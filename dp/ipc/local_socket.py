"""A stream between programs on one machine: a Unix socket, or on Windows a named pipe."""

import contextlib
import os
import socket
import stat
import sys
from pathlib import Path
from typing import Protocol

from dp.errors import DpError

STUCK_S = 0.5


class Connection(Protocol):
    def recv(self, size: int, /) -> bytes: ...
    def sendall(self, data: bytes, /) -> None: ...
    def close(self) -> None: ...


if sys.platform == "win32":
    import _winapi

    DEFAULT_ADDRESS = r"\\.\pipe\ux_audio_router_pipe"
    REJECT_REMOTE_CLIENTS = 8
    ANONYMOUSLY = 0x100000  # SECURITY_SQOS_PRESENT alone, so that the pipe's server cannot impersonate dp.

    class _Pipe:
        def __init__(self, handle: int) -> None:
            self._handle = handle

        def _finish(self, operation: _winapi.Overlapped) -> int:
            if _winapi.WaitForSingleObject(operation.event, int(1000 * STUCK_S)) == _winapi.WAIT_TIMEOUT:
                operation.cancel()
            count, error = operation.GetOverlappedResult(True)
            if error == _winapi.ERROR_OPERATION_ABORTED:
                raise TimeoutError
            return count

        def wait_for_client(self) -> None:
            self._finish(_winapi.ConnectNamedPipe(self._handle, overlapped=True))

        def recv(self, size: int, /) -> bytes:
            operation, _ = _winapi.ReadFile(self._handle, size, overlapped=True)
            self._finish(operation)
            return operation.getbuffer() or b""

        def sendall(self, data: bytes, /) -> None:
            self._finish(_winapi.WriteFile(self._handle, data, overlapped=True)[0])

        def close(self) -> None:
            _winapi.CloseHandle(self._handle)

    class Server:
        """Listens on a named pipe. A pipe's default security lets only its owner and administrators write to it."""

        def __init__(self, address: str) -> None:
            self._address = address
            try:
                self._waiting = self._instance(_winapi.FILE_FLAG_FIRST_PIPE_INSTANCE)
            except OSError:
                raise DpError(f"Another program is listening on {address}. dp waits for it.") from None

        def _instance(self, flags: int = 0) -> _Pipe:
            access = _winapi.PIPE_ACCESS_DUPLEX | _winapi.FILE_FLAG_OVERLAPPED | flags
            most = _winapi.PIPE_UNLIMITED_INSTANCES
            return _Pipe(_winapi.CreateNamedPipe(self._address, access, REJECT_REMOTE_CLIENTS, most, 0, 32768, 0, 0))

        def accept(self) -> Connection:
            """Waits for a client. It raises TimeoutError after STUCK_S, so that the caller can stop."""
            try:
                self._waiting.wait_for_client()
            except TimeoutError:
                raise
            except OSError:
                pass  # A client came and went. Its connection reads as closed.
            connected, self._waiting = self._waiting, self._instance()
            return connected

        def close(self) -> None:
            self._waiting.close()

    def connect(address: str) -> Connection:
        flags = _winapi.FILE_FLAG_OVERLAPPED | ANONYMOUSLY
        return _Pipe(_winapi.CreateFile(address, _winapi.GENERIC_WRITE, 0, 0, _winapi.OPEN_EXISTING, flags, 0))

else:
    DEFAULT_ADDRESS = "/tmp/ux_audio_router.sock"

    def _remove_if_dead(path: Path) -> None:
        with contextlib.suppress(FileNotFoundError), socket.socket(socket.AF_UNIX) as probe:
            if not stat.S_ISSOCK(path.lstat().st_mode):
                raise DpError(f"{path} is in the way, and is not a socket.")
            probe.settimeout(STUCK_S)
            try:
                probe.connect(str(path))
            except ConnectionRefusedError:
                path.unlink()
            else:
                raise DpError(f"Another program is listening on {path}. dp waits for it.")

    class Server:
        def __init__(self, address: str) -> None:
            self._path, self._socket = Path(address), socket.socket(socket.AF_UNIX)
            with contextlib.ExitStack() as on_failure:
                on_failure.callback(self._socket.close)
                try:
                    _remove_if_dead(self._path)
                    self._socket.bind(address)
                    self._path.chmod(0o600)  # Nobody can connect before listen.
                    self._inode = self._path.stat().st_ino
                    self._socket.listen()
                except OSError as error:
                    raise DpError(f"Cannot listen on {address}: {error.strerror or error}.") from None
                on_failure.pop_all()
            self._socket.settimeout(STUCK_S)

        def accept(self) -> Connection:
            """Waits for a client. It raises TimeoutError after STUCK_S, so that the caller can stop."""
            connection, _ = self._socket.accept()
            connection.settimeout(STUCK_S)
            return connection

        def close(self) -> None:
            with contextlib.suppress(OSError):
                if self._path.stat().st_ino == self._inode:  # Another server may have replaced the socket.
                    self._path.unlink()
            self._socket.close()

    def connect(address: str) -> Connection:
        if Path(address).stat().st_uid != os.geteuid():
            raise PermissionError("the socket belongs to another user")
        connection = socket.socket(socket.AF_UNIX)
        try:
            connection.settimeout(STUCK_S)
            # A small buffer holds little stale audio.
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 32768)
            connection.connect(address)
        except OSError:
            connection.close()
            raise
        return connection
