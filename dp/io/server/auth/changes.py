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


def _group(book: AccountStore, name: str) -> str:
    if name not in BUILT_IN and name not in book.groups:
        raise RefusedError(f"there is no group {shown(name)}. There are: {', '.join([*BUILT_IN, *book.groups])}")
    return name


def account_named(book: AccountStore, name: str) -> Account:
    if name not in book.accounts:
        raise RefusedError(f"there is no account {shown(name)}")
    return book.accounts[name]


def _own_group(name: str) -> str:
    if name in BUILT_IN:
        raise RefusedError(f"{name} is built in, and cannot be changed")
    return name


def _with_account(book: AccountStore, name: str, group: str, password_hash: str) -> AccountStore:
    if name in book.accounts:
        raise RefusedError(f"there is an account {shown(name)} already")
    if len(book.accounts) >= MOST_ACCOUNTS:
        raise RefusedError(f"there can be at most {MOST_ACCOUNTS} accounts")
    return evolve(book, accounts={**book.accounts, name: Account(_group(book, group), password_hash)})


def _logged_out(book: AccountStore, name: str) -> AccountStore:
    return evolve(book, tokens={key: token for key, token in book.tokens.items() if token.account != name})


@frozen
class Change:
    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        """`password_hash` is that of the change's `password`, if it has one."""
        raise NotImplementedError


@frozen
class AddAccount(Change):
    """Add an account."""

    name: Label
    password: Password = field(repr=False)
    group: Label = "operators"

    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        return _with_account(book, self.name, self.group, password_hash)


@frozen
class AddPairedAccount(Change):
    """Add an account with no password, which only pairing can log in to."""

    name: Label
    group: Label

    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        return _with_account(book, self.name, self.group, "")


@frozen
class SetPassword(Change):
    """Give an account a new password, and revoke its tokens."""

    name: Label
    password: Password = field(repr=False)

    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        account = evolve(account_named(book, self.name), password_hash=password_hash)
        return _logged_out(evolve(book, accounts={**book.accounts, self.name: account}), self.name)


@frozen
class MoveAccount(Change):
    """Put an account in another group."""

    name: Label
    group: Label

    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        account = evolve(account_named(book, self.name), group=_group(book, self.group))
        return evolve(book, accounts={**book.accounts, self.name: account})


@frozen
class RemoveAccount(Change):
    """Remove an account, and revoke its tokens."""

    name: Label

    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        account_named(book, self.name)
        return _logged_out(evolve(book, accounts=_without(book.accounts, self.name)), self.name)


@frozen
class SetGroup(Change):
    """Add a group of your own, or change its permissions."""

    name: Label
    permissions: tuple[Permission, ...]

    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        if self.name == book.anonymous and "administer" in self.permissions:
            raise RefusedError(NEVER_ANONYMOUS)
        groups = {**book.groups, _own_group(self.name): tuple(p for p in PERMISSIONS if p in self.permissions)}
        if len(groups) > MOST_GROUPS:
            raise RefusedError(f"there can be at most {MOST_GROUPS} groups of your own")
        return evolve(book, groups=groups)


@frozen
class RemoveGroup(Change):
    """Remove a group of your own that nobody is in."""

    name: Label

    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        _own_group(_group(book, self.name))
        members = [name for name, account in book.accounts.items() if account.group == self.name]
        if members := members + ["anonymous callers"] * (book.anonymous == self.name):
            raise RefusedError(f"{self.name} still has {', '.join(members)} in it")
        return evolve(book, groups=_without(book.groups, self.name))


@frozen
class SetAnonymous(Change):
    """Give those who have not logged in a group's permissions. An empty `group` shuts them out."""

    group: str

    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        if self.group and "administer" in book.permissions_of(_group(book, self.group)):
            raise RefusedError(NEVER_ANONYMOUS)
        return evolve(book, anonymous=self.group)


@frozen
class RevokeToken(Change):
    """Revoke a token by its id, and end the connections that use it."""

    id: str

    def apply(self, book: AccountStore, password_hash: str) -> AccountStore:
        tokens = {key: token for key, token in book.tokens.items() if token.id != self.id}
        if len(tokens) == len(book.tokens):
            raise RefusedError(f"there is no token {shown(self.id)}")
        return evolve(book, tokens=tokens)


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
