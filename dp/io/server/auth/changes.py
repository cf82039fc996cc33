"""What an administrator can do to the accounts. These are not actions, because every action is logged."""

from collections.abc import Mapping
from typing import TypeVar

from attrs import evolve, field, frozen

from dp.io.server.auth.account_store import BUILT_IN, Account, AccountStore, Label
from dp.io.server.auth.passwords import Password
from dp.state.codec import shown
from dp.state.event import PERMISSIONS, Permission, RefusedError

T = TypeVar("T")
MOST_ACCOUNTS, MOST_GROUPS = 256, 64
NEVER_ANONYMOUS = "a group that may administer cannot be the anonymous one"


def _without(entries: Mapping[str, T], name: str) -> dict[str, T]:
    return {key: value for key, value in entries.items() if key != name}


def _group(store: AccountStore, name: str) -> str:
    if name not in BUILT_IN and name not in store.groups:
        raise RefusedError(f"there is no group {shown(name)}. There are: {', '.join([*BUILT_IN, *store.groups])}")
    return name


def account_named(store: AccountStore, name: str) -> Account:
    if name not in store.accounts:
        raise RefusedError(f"there is no account {shown(name)}")
    return store.accounts[name]


def _own_group(name: str) -> str:
    if name in BUILT_IN:
        raise RefusedError(f"{name} is built in, and cannot be changed")
    return name


def _with_account(store: AccountStore, name: str, group: str, password_hash: str) -> AccountStore:
    if name in store.accounts:
        raise RefusedError(f"there is an account {shown(name)} already")
    if len(store.accounts) >= MOST_ACCOUNTS:
        raise RefusedError(f"there can be at most {MOST_ACCOUNTS} accounts")
    return evolve(store, accounts={**store.accounts, name: Account(_group(store, group), password_hash)})


def _logged_out(store: AccountStore, name: str) -> AccountStore:
    return evolve(store, tokens={key: token for key, token in store.tokens.items() if token.account != name})


@frozen
class Change:
    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        """`password_hash` is that of the change's `password`, if it has one."""
        raise NotImplementedError


@frozen
class AddAccount(Change):
    """Add an account."""

    name: Label
    password: Password = field(repr=False)
    group: Label = "operators"

    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        return _with_account(store, self.name, self.group, password_hash)


@frozen
class AddPairedAccount(Change):
    """Add an account with no password, which only pairing can log in to."""

    name: Label
    group: Label

    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        return _with_account(store, self.name, self.group, "")


@frozen
class SetPassword(Change):
    """Give an account a new password, and revoke its tokens."""

    name: Label
    password: Password = field(repr=False)

    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        account = evolve(account_named(store, self.name), password_hash=password_hash)
        return _logged_out(evolve(store, accounts={**store.accounts, self.name: account}), self.name)


@frozen
class MoveAccount(Change):
    """Put an account in another group."""

    name: Label
    group: Label

    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        account = evolve(account_named(store, self.name), group=_group(store, self.group))
        return evolve(store, accounts={**store.accounts, self.name: account})


@frozen
class RemoveAccount(Change):
    """Remove an account, and revoke its tokens."""

    name: Label

    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        account_named(store, self.name)
        return _logged_out(evolve(store, accounts=_without(store.accounts, self.name)), self.name)


@frozen
class SetGroup(Change):
    """Add a group of your own, or change its permissions."""

    name: Label
    permissions: tuple[Permission, ...]

    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        if self.name == store.anonymous and "administer" in self.permissions:
            raise RefusedError(NEVER_ANONYMOUS)
        groups = {**store.groups, _own_group(self.name): tuple(p for p in PERMISSIONS if p in self.permissions)}
        if len(groups) > MOST_GROUPS:
            raise RefusedError(f"there can be at most {MOST_GROUPS} groups of your own")
        return evolve(store, groups=groups)


@frozen
class RemoveGroup(Change):
    """Remove a group of your own that nobody is in."""

    name: Label

    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        _own_group(_group(store, self.name))
        members = [name for name, account in store.accounts.items() if account.group == self.name]
        if members := members + ["anonymous callers"] * (store.anonymous == self.name):
            raise RefusedError(f"{self.name} still has {', '.join(members)} in it")
        return evolve(store, groups=_without(store.groups, self.name))


@frozen
class SetAnonymous(Change):
    """Give those who have not logged in a group's permissions. An empty `group` shuts them out."""

    group: str

    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        if self.group and "administer" in store.permissions_of(_group(store, self.group)):
            raise RefusedError(NEVER_ANONYMOUS)
        return evolve(store, anonymous=self.group)


@frozen
class RevokeToken(Change):
    """Revoke a token by its id, and end the connections that use it."""

    id: str

    def apply(self, store: AccountStore, password_hash: str) -> AccountStore:
        tokens = {key: token for key, token in store.tokens.items() if token.id != self.id}
        if len(tokens) == len(store.tokens):
            raise RefusedError(f"there is no token {shown(self.id)}")
        return evolve(store, tokens=tokens)


CHANGES: dict[str, type[Change]] = {
    "add": AddAccount,
    "set_password": SetPassword,
    "move": MoveAccount,
    "remove": RemoveAccount,
    "set_group": SetGroup,
    "remove_group": RemoveGroup,
    "set_anonymous": SetAnonymous,
    "revoke": RevokeToken,
}
