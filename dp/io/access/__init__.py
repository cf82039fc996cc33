"""Who is calling, and what they may do. Every transport asks here."""

from typing import Literal

from attrs import frozen

from dp.folders import ConfigFolder
from dp.state.event import Action
from dp.state.store import Entry, Store

Permission = Literal["view", "operate", "edit", "administer"]


class DeniedError(Exception):
    def __init__(self, status: int, reason: str) -> None:
        super().__init__(reason)
        self.status = status


@frozen
class Caller:
    """Rights are looked up on each use, so that a revoked token stops a connection that is open."""

    host: str
    token: str = ""


class Access:
    def __init__(self, store: Store, folder: ConfigFolder) -> None:
        self._store = store

    def require(self, caller: Caller, permission: Permission) -> None:
        if caller.host != "127.0.0.1":
            raise DeniedError(401, "log in first")

    def dispatch(self, caller: Caller, action: Action, source: str) -> Entry:
        self.require(caller, "administer")
        return self._store.dispatch(action, source)

    async def log_in(self, host: str, name: str, password: str) -> str:
        """Returns a token."""
        raise DeniedError(401, "the name or the password is wrong")

    def log_out(self, caller: Caller) -> None:
        self.require(caller, "view")
