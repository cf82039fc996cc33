"""The one place where a caller's permissions are checked."""

import contextlib
import logging
import time
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple

import anyio

from dp.errors import DpError
from dp.folders import ConfigFolder
from dp.io.controls.midi.message import MidiMessage
from dp.io.server.auth.account_store import Token
from dp.io.server.auth.accounts import Accounts
from dp.io.server.auth.caller import Caller, DeniedError
from dp.io.server.auth.logins import Logins
from dp.io.server.auth.pairings import Pairings
from dp.io.server.auth.permissions import demands
from dp.state.codec import shown
from dp.state.event import PERMISSIONS, Action, Permission, RefusedError
from dp.state.events.notices import Noticed
from dp.state.store import Entry, Store

RETRY_S, OPENING_S = 30, 5
log = logging.getLogger("dp.access")


class Identity(NamedTuple):
    permissions: tuple[Permission, ...]
    group: str = ""
    token: Token | None = None  # None for a local or an anonymous caller.


class Access:
    def __init__(self, store: Store, folder: ConfigFolder, clock: Callable[[], float] = time.time) -> None:
        self._store = store
        self.accounts = Accounts(folder.accounts, clock)
        self.logins = Logins(self.accounts, clock)
        self.pairings = Pairings(self.accounts, clock, self._administers)

    def identify(self, caller: Caller) -> Identity:
        if caller.is_local:
            return Identity(PERMISSIONS)
        self._require_network()
        store = self.accounts.store
        if caller.token:
            if not (token := self.accounts.use(caller.token)):
                raise DeniedError(401, "this login has ended. Log in again")
            group = store.accounts[token.account].group
            return Identity(store.permissions_of(group), group, token)
        if not store.anonymous:
            raise DeniedError(401, "log in first")
        return Identity(tuple(p for p in store.permissions_of(store.anonymous) if p != "administer"), store.anonymous)

    def require(self, caller: Caller, permission: Permission, purpose: str = "this") -> None:
        identity = self.identify(caller)
        if permission not in identity.permissions:
            reason = f"{purpose} needs the {permission} permission, which {identity.group} do not have"
            raise DeniedError(403, reason) if identity.token else DeniedError(401, f"{reason}. Log in first")

    def require_action(self, caller: Caller, action: str, params: Mapping[str, Any]) -> None:
        for permission, purpose in demands(action, params, self._store.state):
            self.require(caller, permission, purpose)

    def require_midi(self, caller: Caller, message: MidiMessage) -> None:
        """Checks that the caller may simulate this message: it may do only what the caller could do directly."""
        self.require(caller, "operate", "simulating MIDI")
        state = self._store.state
        if learning := state.status.midi.learning:
            self.require_action(caller, "learn_midi", {"action": learning.action, "arguments": learning.params})
        for binding in state.setup.controls.midi:
            if message.fits(binding):
                self.require_action(caller, binding.action, binding.params)

    def submit(
        self, caller: Caller, action: Action, source: str, done: Callable[[Entry], None], sender: Hashable = None
    ) -> None:
        """Store.submit, once the caller's permissions have been checked."""
        if not caller.is_local:
            self.require_action(caller, action.type, action.params())
            token = self.identify(caller).token
            source = f"{source}, {token.account if token else 'anonymous'} at {caller.host}"
        self._store.submit(action, source, done, sender)

    async def dispatch(self, caller: Caller, action: Action, source: str) -> Entry:
        """Submits an action and waits for its outcome."""
        entries: list[Entry] = []
        self.submit(caller, action, source, entries.append)
        while not entries:
            await self._store.changed.wait()
        return entries[0]

    async def log_in(self, host: str, name: str, password: str) -> str:
        """Checks a name and password, and returns a new token. Raises DeniedError if they are wrong."""
        if not Caller(host).is_local:
            self._require_network()
        try:
            await self.logins.check(host, name, password)
        except DeniedError as denial:
            if denial.status == 401:  # Do not log the name: it may be a password typed in the wrong field.
                log.warning("a login from %s failed", host)
            raise
        log.info("%s logged in from %s", name, host)
        return await self._issue(name, host)

    async def pair(self, host: str, code: str) -> str:
        """Redeems a pairing code, and returns a new token."""
        self._require_network()
        with self.logins.counted(host):
            name = self.pairings.redeem(code, host)
        log.info("%s was paired from %s", name, host)
        return await self._issue(name, host)

    async def network_address(self, wanted: str | None) -> str:
        """The address for a pairing link: `wanted`, or else the likeliest. It waits if the port is still opening."""
        if not self._store.state.preferences.network.enabled:
            raise RefusedError("network access is off, so no device could reach dp")
        with anyio.move_on_after(OPENING_S):
            await self._store.until(lambda state: bool(state.status.network.addresses or state.status.network.problem))
        status = self._store.state.status.network
        if not status.addresses:
            raise RefusedError(status.problem or "the network port is not open yet. Try again")
        if wanted and wanted not in status.addresses:
            raise RefusedError(f"dp is not at {shown(wanted)}. It is at: {', '.join(status.addresses)}")
        return wanted or status.addresses[0]

    def _administers(self, caller: Caller) -> bool:
        with contextlib.suppress(DeniedError):
            return "administer" in self.identify(caller).permissions
        return False

    async def _issue(self, name: str, host: str) -> str:
        token = self.accounts.issue(name, host)
        with contextlib.suppress(DpError):  # A full disk must not lock anyone out. `run` reports the failure.
            await self.accounts.save()
        return token

    def log_out(self, caller: Caller) -> None:
        self.accounts.forget(caller.token)

    async def until_denied(self, caller: Caller, permission: Permission) -> DeniedError:
        """Waits until an open connection loses `permission`. When network access goes off, its server closes it."""
        while True:
            try:
                self.require(caller, permission)
            except DeniedError as denial:
                return denial
            await self.accounts.changed.wait()

    async def run(self) -> None:
        """Saves the changes that no request waits for: logouts, and the time that each token was last used."""
        if reported := self.accounts.problem:
            self._store.dispatch(Noticed("error", reported))
        try:
            while True:
                while not self.accounts.unsaved:
                    await self.accounts.changed.wait()
                try:
                    await self.accounts.save()
                except DpError as error:
                    if reported != (reported := str(error)):
                        self._store.dispatch(Noticed("error", f"Accounts are not being saved. {error}"))
                    await anyio.sleep(RETRY_S)
        finally:
            with anyio.CancelScope(shield=True), contextlib.suppress(DpError):
                await self.accounts.save()

    def _require_network(self) -> None:
        if not self._store.state.preferences.network.enabled:
            raise DeniedError(403, "network access is off")
