"""What accounts.json holds: accounts, groups and tokens. None of it enters AppState."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

from attrs import Factory, frozen

from dp.errors import DpError
from dp.io.formats.atomic import write_atomically
from dp.io.formats.jsontext import pretty, read_document
from dp.state.codec import InvalidError, dump, load, rule
from dp.state.event import PERMISSIONS, Permission

FORMAT, VERSION = "dp-accounts", 1
TOKEN_LIFE_S = 30 * 24 * 3600
BUILT_IN = {
    name: PERMISSIONS[:count] for count, name in enumerate(("viewers", "operators", "editors", "administrators"), 1)
}


# JSON Schema's \w is ASCII only, so the pattern also allows every character outside ASCII.
@rule(minLength=1, maxLength=32, pattern=r"^(\w|[^\x00-\x7f])([\w.@-]|[^\x00-\x7f])*$")
def _plain(name: str) -> None:
    if not re.fullmatch(r"\w[\w.@-]{0,31}", name):
        raise InvalidError("must be 1 to 32 letters, digits or . _ @ -, and start with a letter or a digit")


Label = Annotated[str, _plain]


@frozen
class Account:
    group: Label
    password_hash: str  # Empty if pairing made the account. No password matches that.


@frozen
class Token:
    id: str  # Identifies the token in lists. It is not a secret.
    account: str
    host: str
    made_at: float
    used_at: float

    @property
    def expires_at(self) -> float:
        return self.used_at + TOKEN_LIFE_S


@frozen
class AccountStore:
    accounts: Mapping[Label, Account] = Factory(dict)
    # The groups that the user has added, apart from BUILT_IN.
    groups: Mapping[Label, tuple[Permission, ...]] = Factory(dict)
    tokens: Mapping[str, Token] = Factory(dict)  # By the SHA-256 of the secret.
    anonymous: str = ""  # The group of those who have not logged in. Empty for none.

    def permissions_of(self, group: str) -> tuple[Permission, ...]:
        granted = BUILT_IN.get(group) or self.groups.get(group, ())
        return PERMISSIONS if "administer" in granted else granted


def read_account_store(path: Path) -> AccountStore:
    if not path.exists():
        return AccountStore()
    document = read_document(path)
    if document.get("format") != FORMAT or type(document.get("version")) not in (int, float):
        raise DpError(f"Cannot read {path}: it is not a dp accounts file.")
    if document["version"] > VERSION:
        raise DpError(f"{path} is from a newer dp.")
    try:
        return load(document.get("access"), AccountStore, "access")
    except InvalidError as error:
        # Cut the message short: it goes to the log, and the rest may quote a hash.
        raise DpError(f"Cannot read {path}: {str(error).split()[0]} is not valid.") from None


def write_account_store(path: Path, store: AccountStore) -> None:
    write_atomically(path, pretty({"format": FORMAT, "version": VERSION, "access": dump(store)}), mode=0o600)
