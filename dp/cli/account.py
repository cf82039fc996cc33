"""dp account. It goes through a running dp if there is one, and to the file if not."""

import getpass
import sys
import time
from argparse import Namespace
from typing import Any

import anyio
from attrs import fields

from dp.client import Client, NotRunningError
from dp.errors import DpError
from dp.folders import ConfigFolder, config_folder
from dp.io.formats.instance import AlreadyRunningError, own_folder
from dp.io.formats.jsontext import compact
from dp.io.server.auth.accounts import Accounts
from dp.io.server.auth.changes import CHANGES, Change
from dp.io.server.auth.passwords import LONGEST
from dp.state.codec import InvalidError, dump, load
from dp.state.event import RefusedError


def _password() -> str:
    try:
        if not sys.stdin.isatty():
            return sys.stdin.buffer.readline(4 * LONGEST + 4).decode().rstrip("\r\n")
        if (password := getpass.getpass("Password: ")) != getpass.getpass("Again: "):
            raise DpError("The two passwords differ. Nothing was changed.")
        return password.encode().decode()
    except EOFError:
        raise DpError("No password was given.") from None
    except UnicodeError:
        raise DpError("The password is not UTF-8.") from None


async def _offline(folder: ConfigFolder, change: Change | None) -> dict[str, Any]:
    accounts = Accounts(folder.accounts)
    if change:
        await accounts.change(change)
    return accounts.listing()


def _live(folder: ConfigFolder, name: str, change: Change | None) -> Any:
    try:
        client = Client.find(folder.path, "dp account")
    except NotRunningError:
        raise DpError(f"dp is running on {folder.path} with no server. Quit it first.") from None
    return (
        client.request("POST", f"accounts/{name}", compact(dump(change)))
        if change
        else client.request("GET", "accounts")
    )


def _show(listing: dict[str, Any]) -> None:
    if listing["problem"]:
        raise DpError(listing["problem"])
    print("Accounts" if listing["accounts"] else "There are no accounts. Add one: dp account add NAME")
    for each in listing["accounts"]:
        print(f"  {each['name']:20} {each['group']}")
        for token in listing["tokens"]:
            if token["account"] == each["name"]:
                until = time.strftime("%Y-%m-%d", time.localtime(token["expires_at"]))
                print(f"    token {token['id']} from {token['host']}, until {until}")
    print("Groups")
    for group in listing["groups"]:
        print(f"  {group['name']:20} {', '.join(group['permissions'])}")
    print(f"Anonymous access: {listing['anonymous'] or 'off'}")


def account(arguments: Namespace) -> None:
    folder, name, change = config_folder(arguments.config_dir), arguments.change, None
    try:
        if name:
            keys = [field.name for field in fields(CHANGES[name])]
            change = load(
                {key: _password() if key == "password" else getattr(arguments, key) for key in keys}, CHANGES[name]
            )
        try:
            with own_folder(folder):
                listing = anyio.run(_offline, folder, change)
        except AlreadyRunningError:
            listing = _live(folder, name, change)
    except (InvalidError, RefusedError) as error:
        raise DpError(str(error)) from None
    _show(listing)
