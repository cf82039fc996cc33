"""dp pair"""

import contextlib
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from itertools import zip_longest

from dp.client import Client
from dp.errors import DpError
from dp.io.formats.jsontext import compact
from dp.state.network import opening_warning

POLL_S = 0.25
# One character shows two rows of the QR code. A block is a light module ("0"), since text is drawn white on black.
BLOCKS = {("0", "0"): "█", ("0", "1"): "▀", ("1", "0"): "▄", ("1", "1"): " "}
WHITE_ON_BLACK, RESET = "\x1b[97;40m", "\x1b[0m"
CELLS = {"0": "\x1b[107m  ", "1": "\x1b[40m  "}


def _drawn(rows: list[str]) -> Iterator[str]:
    """Returns the QR code as text. A terminal gets explicit colours, since its own may be inverted."""
    try:
        "".join(BLOCKS.values()).encode(sys.stdout.encoding)
    except UnicodeError:
        yield from ("".join(map(CELLS.__getitem__, row)) + RESET for row in rows)
        return
    for upper, lower in zip_longest(rows[::2], rows[1::2], fillvalue=rows[0]):
        line = "".join(BLOCKS[pair] for pair in zip(upper, lower, strict=True))
        yield f"{WHITE_ON_BLACK}{line}{RESET}" if sys.stdout.isatty() else line


def _agrees() -> bool:
    if not sys.stdin.isatty():
        raise DpError("Network access is off. To switch it on and pair, add --yes.")
    with contextlib.suppress(EOFError):
        return input("Switch it on? [y/N] ").strip().lower() in ("y", "yes")
    return False


def _check_name(client: Client, kind: str, name: str) -> None:
    """Refuses a bad account name before network access is switched on."""
    known = [each["name"] for each in client.request("GET", "accounts")[f"{kind}s"]]
    if name not in known:
        raise DpError(f"There is no {kind} {name!r}. There are: {', '.join(known) or 'none'}.")


def pair(arguments: Namespace) -> None:
    client = Client.find(arguments.config_dir, "dp pair")
    kind, name = ("group", arguments.group) if arguments.account is None else ("account", arguments.account)
    _check_name(client, kind, name)
    if not (network := client.state().preferences.network).enabled:
        print(opening_warning(network, client.request("GET", "accounts")["anonymous"]), flush=True)
        if not (arguments.yes or _agrees()):
            raise DpError("Nothing was changed.")
        client.act("set_network", enabled=True)
        print("Network access is on. To switch it off: dp ctl set_network enabled=false")
    offer = client.request("POST", "pairings", compact({kind: name, "address": arguments.address}))
    try:
        print(*_drawn(offer["qr"]), f"Scan this with the device's camera, or open {offer['link']}", sep="\n")
        who = name if kind == "account" else f"a new account in {name}"
        print(f"It logs one device in as {who}, within {offer['seconds']} s. Ctrl+C cancels it.", flush=True)
        while (progress := client.request("GET", f"pairings/{offer['id']}"))["phase"] == "waiting":
            time.sleep(POLL_S)
    finally:
        with contextlib.suppress(DpError):
            client.request("POST", f"pairings/{offer['id']}/cancel")
    if progress["phase"] != "paired":
        raise DpError("The code has run out. If the device could not reach dp, try --address with one from dp status.")
    print(f"Paired: {progress['account']} at {progress['host']}.")
