"""The caller of a request, and the error that denies it."""

from attrs import field, frozen

LOCAL_HOSTS = ("127.0.0.1", "::1")


class DeniedError(Exception):
    """A refusal with an HTTP status: 401 if logging in might help, 403 if it would not, 429 if waiting would."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status


@frozen
class Caller:
    """Who sent a request. It holds no rights: they are looked up on each use, so a revoked token stops at once."""

    host: str
    token: str = field(default="", repr=False)
    by_network_port: bool = False  # A proxy or a tunnel on this machine must not make its callers local.

    @property
    def is_local(self) -> bool:
        return self.host in LOCAL_HOSTS and not self.by_network_port


LOCAL = Caller(LOCAL_HOSTS[0])
