"""The live account store. A change applies at once, and is then saved in a thread."""

import hashlib
import secrets
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import anyio
from attrs import evolve

from dp.errors import DpError
from dp.io.server.auth import passwords
from dp.io.server.auth.account_store import BUILT_IN, AccountStore, Token, read_account_store, write_account_store
from dp.io.server.auth.changes import Change
from dp.state.codec import dump
from dp.state.event import RefusedError
from dp.state.store import Signal

MOST_TOKENS = 32  # For each account. The least recently used is dropped first.
SLIDE_S = 3600  # Using a token extends its expiry at most this often, to limit writes.


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Accounts:
    def __init__(self, path: Path, clock: Callable[[], float] = time.time) -> None:
        self._path, self._clock = path, clock
        self.changed = Signal()
        self._saving, self._hashing = anyio.Lock(), anyio.Lock()
        try:
            self.store, self.problem = read_account_store(path), ""
        except DpError as error:
            self.store = AccountStore()
            self.problem = f"{error} It is left as it is, and nobody can log in until it is mended or removed."
        self._saved = self.store

    @property
    def unsaved(self) -> bool:
        return self.store is not self._saved

    async def save(self) -> None:
        async with self._saving:
            if (store := self.store) is not self._saved:
                await anyio.to_thread.run_sync(write_account_store, self._path, store)
                self._saved = store

    async def change(self, change: Change) -> None:
        if self.problem:
            raise RefusedError(self.problem)
        password_hash = ""
        if password := getattr(change, "password", ""):
            async with self._hashing:
                password_hash = await anyio.to_thread.run_sync(passwords.hashed, password)
        self.apply(change, password_hash)
        await self.save()

    def apply(self, change: Change, password_hash: str = "") -> None:
        self._replace(change.apply(self.store, password_hash))

    def issue(self, account: str, host: str) -> str:
        """A new token for an account whose owner has proved who they are. Only its hash is kept."""
        secret, now = secrets.token_urlsafe(32), self._clock()
        tokens = {key: token for key, token in self.store.tokens.items() if token.expires_at > now}
        own = sorted((key for key in tokens if tokens[key].account == account), key=lambda key: tokens[key].used_at)
        for key in own[: 1 - MOST_TOKENS]:
            del tokens[key]
        tokens[digest(secret)] = Token(secrets.token_hex(4), account, host, now, now)
        self._replace(evolve(self.store, tokens=tokens))
        return secret

    def use(self, secret: str) -> Token | None:
        key, now = digest(secret), self._clock()
        token = self.store.tokens.get(key)
        if not token or token.expires_at <= now or token.account not in self.store.accounts:
            return None
        if now - token.used_at >= SLIDE_S:
            self._replace(evolve(self.store, tokens={**self.store.tokens, key: evolve(token, used_at=now)}))
        return token

    def forget(self, secret: str) -> None:
        tokens = dict(self.store.tokens)
        if tokens.pop(digest(secret), None):
            self._replace(evolve(self.store, tokens=tokens))

    def tokens(self) -> list[dict[str, Any]]:
        live = (token for token in self.store.tokens.values() if token.expires_at > self._clock())
        return [{**dump(token), "expires_at": token.expires_at} for token in live]

    def listing(self) -> dict[str, Any]:
        """The accounts, groups and tokens as JSON data, without any hash."""
        store = self.store
        return {
            "accounts": [{"name": name, "group": account.group} for name, account in store.accounts.items()],
            "groups": [
                {"name": name, "permissions": store.permissions_of(name), "built_in": name in BUILT_IN}
                for name in {**BUILT_IN, **store.groups}
            ],
            "anonymous": store.anonymous,
            "tokens": self.tokens(),
            "problem": self.problem,
        }

    def _replace(self, store: AccountStore) -> None:
        self.store = store
        self.changed.fire()
