"""Checks passwords one at a time, and limits failed attempts by host and by account."""

import contextlib
import math
from collections.abc import Callable, Iterator

import anyio

from dp.io.server.auth import passwords
from dp.io.server.auth.accounts import Accounts
from dp.io.server.auth.caller import DeniedError

# The limit for a host is lower than for an account, so that one machine alone cannot lock an account.
MOST_BY_HOST, MOST_BY_ACCOUNT, WINDOW_S = 5, 15, 60
MOST_WAITING = 16
Try = tuple[float, str, str | None]  # When, from where and as whom.


class Logins:
    def __init__(self, accounts: Accounts, clock: Callable[[], float]) -> None:
        self._accounts, self._clock = accounts, clock
        self._tries: list[Try] = []  # Attempts that failed or are still being checked.
        self._lock = anyio.Lock()

    async def check(self, host: str, name: str, password: str) -> None:
        with self.counted(host, name[:64]):
            async with self._lock:
                account = self._accounts.store.accounts.get(name)
                password_hash = (account.password_hash or None) if account else None
                right = await anyio.to_thread.run_sync(passwords.matches, password_hash, password)
            # The account may have been changed or removed meanwhile.
            if not right or self._accounts.store.accounts.get(name) != account:
                raise DeniedError(401, "the name or the password is wrong")

    @contextlib.contextmanager
    def counted(self, host: str, name: str | None = None) -> Iterator[None]:
        """Counts the block as a failed login if it raises."""
        attempt = self._admit(host, name)
        yield
        if attempt in self._tries:
            self._tries.remove(attempt)

    def _admit(self, host: str, name: str | None) -> Try:
        """Records an attempt, or refuses it. It counts before it is checked, so parallel attempts gain nothing."""
        now = self._clock()
        self._tries = [attempt for attempt in self._tries if 0 <= now - attempt[0] < WINDOW_S]
        by_host = [at for at, where, _ in self._tries if where == host]
        by_account = [at for at, _, who in self._tries if name is not None and who == name]
        for times, most in ((by_host, MOST_BY_HOST), (by_account, MOST_BY_ACCOUNT)):
            if len(times) >= most:
                raise DeniedError(429, f"too many failed logins. Try again in {math.ceil(times[0] + WINDOW_S - now)} s")
        if self._lock.statistics().tasks_waiting >= MOST_WAITING:
            raise DeniedError(429, "too many logins are waiting. Try again in a moment")
        self._tries.append((now, host, name))
        return self._tries[-1]
