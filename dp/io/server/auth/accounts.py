"""The accounts as they stand now. A change is in force at once, and is then saved on a thread."""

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
from dp.io.server.auth.account_store import BUILT_IN, AccountStore, Token, read_book, write_book
from dp.io.server.auth.changes import Change
from dp.state.codec import dump
from dp.state.event import RefusedError
from dp.state.store import Signal

MOST_TOKENS = 32  # For each account. The one that was used longest ago makes room.
SLIDE_S = 3600  # Use moves a token's expiry in steps this long, to spare the disk.


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class Accounts:
    def __init__(self, path: Path, clock: Callable[[], float] = time.time) -> None:
        self._path, self._clock = path, clock
        self.changed = Signal()
        self._saving, self._hashing = anyio.Lock(), anyio.Lock()
        try:
            self.book, self.problem = read_book(path), ""
        except DpError as error:
            self.book = AccountStore()
            self.problem = f"{error} It is left as it is, and nobody can log in until it is mended or removed."
        self._saved = self.book

    @property
    def unsaved(self) -> bool:
        return self.book is not self._saved

    async def save(self) -> None:
        async with self._saving:
            if (book := self.book) is not self._saved:
                await anyio.to_thread.run_sync(write_book, self._path, book)
                self._saved = book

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
        self._become(change.apply(self.book, password_hash))

    def issue(self, account: str, host: str) -> str:
        """A new token for an account whose owner has proved who they are. Only its hash is kept."""
        secret, now = secrets.token_urlsafe(32), self._clock()
        tokens = {key: token for key, token in self.book.tokens.items() if token.expires_at > now}
        own = sorted((key for key in tokens if tokens[key].account == account), key=lambda key: tokens[key].used_at)
        for key in own[: 1 - MOST_TOKENS]:
            del tokens[key]
        tokens[digest(secret)] = Token(secrets.token_hex(4), account, host, now, now)
        self._become(evolve(self.book, tokens=tokens))
        return secret

    def use(self, secret: str) -> Token | None:
        key, now = digest(secret), self._clock()
        token = self.book.tokens.get(key)
        if not token or token.expires_at <= now or token.account not in self.book.accounts:
            return None
        if now - token.used_at >= SLIDE_S:
            self._become(evolve(self.book, tokens={**self.book.tokens, key: evolve(token, used_at=now)}))
        return token

    def forget(self, secret: str) -> None:
        tokens = dict(self.book.tokens)
        if tokens.pop(digest(secret), None):
            self._become(evolve(self.book, tokens=tokens))

    def tokens(self) -> list[dict[str, Any]]:
        live = (token for token in self.book.tokens.values() if token.expires_at > self._clock())
        return [{**dump(token), "expires_at": token.expires_at} for token in live]

    def listing(self) -> dict[str, Any]:
        """Everything but the hashes."""
        book = self.book
        return {
            "accounts": [{"name": name, "group": account.group} for name, account in book.accounts.items()],
            "groups": [
                {"name": name, "permissions": book.permissions_of(name), "built_in": name in BUILT_IN}
                for name in {**BUILT_IN, **book.groups}
            ],
            "anonymous": book.anonymous,
            "tokens": self.tokens(),
            "problem": self.problem,
        }

    def _become(self, book: AccountStore) -> None:
        self.book = book
        self.changed.fire()
