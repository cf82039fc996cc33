"""Codes that log one device in, once. They live in memory only, and only as hashes."""

import itertools
import secrets
from collections.abc import Callable
from typing import Literal

from attrs import define, frozen

from dp.io.server.auth.account_store import Account, AccountStore, Label
from dp.io.server.auth.accounts import Accounts, digest
from dp.io.server.auth.caller import Caller, DeniedError
from dp.io.server.auth.changes import AddPairedAccount, account_named
from dp.state.codec import InvalidError
from dp.state.event import RefusedError

LIFE_S = 120
MOST_KEPT = 32  # The oldest is dropped first.
Phase = Literal["waiting", "paired", "ended"]


@frozen
class Offer:
    """Make a code that logs one device in: as `account`, or as a new account with no password in `group`."""

    account: Label | None = None
    group: Label | None = None
    address: str | None = None  # One of dp's network addresses. The likeliest, if none.


@define
class Pairing:
    id: str  # Identifies the pairing. It is not a secret.
    offer: Offer
    offered_by: Caller
    offered_account: Account | None
    made_at: float
    cancelled: bool = False
    account: str = ""  # Once redeemed, the device's account and host.
    host: str = ""


def _new_account(store: AccountStore, group: str) -> AddPairedAccount:
    names = (f"device-{number}" for number in itertools.count(1))
    return AddPairedAccount(next(name for name in names if name not in store.accounts), group)


class Pairings:
    def __init__(self, accounts: Accounts, clock: Callable[[], float], may_offer: Callable[[Caller], bool]) -> None:
        self._accounts, self._clock, self._may_offer = accounts, clock, may_offer
        self._by_digest: dict[str, Pairing] = {}

    def offer(self, offer: Offer, by: Caller) -> tuple[Pairing, str]:
        """Creates a pairing, and returns it with its code, which is not kept."""
        store = self._accounts.store
        if (offer.account is None) == (offer.group is None):
            raise InvalidError("name either an account or a group")
        if self._accounts.problem:
            raise RefusedError(self._accounts.problem)
        if offer.group:
            _new_account(store, offer.group).apply(store, "")  # A dry run, to fail now and not at the device.
        account = account_named(store, offer.account) if offer.account else None
        pairing, code = Pairing(secrets.token_hex(4), offer, by, account, self._clock()), secrets.token_urlsafe(16)
        self._by_digest = dict([*self._by_digest.items(), (digest(code), pairing)][-MOST_KEPT:])
        return pairing, code

    def find(self, id: str) -> Pairing | None:
        return next((pairing for pairing in self._by_digest.values() if pairing.id == id), None)

    def phase(self, pairing: Pairing) -> Phase:
        """Where a pairing stands. It also ends if its creator stops being an administrator, or its account changes."""
        if pairing.account:
            return "paired"
        is_good = (
            not pairing.cancelled
            and 0 <= self._clock() - pairing.made_at < LIFE_S
            and self._accounts.store.accounts.get(pairing.offer.account or "") is pairing.offered_account
            and self._may_offer(pairing.offered_by)
        )
        return "waiting" if is_good else "ended"

    def redeem(self, code: str, host: str) -> str:
        """Uses up a code, and returns the account's name. It never awaits, so two devices cannot redeem one code."""
        pairing = self._by_digest.get(digest(code))
        if not pairing or self.phase(pairing) != "waiting":
            raise DeniedError(401, "this pairing code has been used, or has run out. Ask for a new one")
        if not (name := pairing.offer.account):
            change = _new_account(self._accounts.store, pairing.offer.group or "")
            self._accounts.apply(change)
            name = change.name
        pairing.account, pairing.host = name, host
        return name
