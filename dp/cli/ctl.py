"""dp ctl and dp status"""

import json
from argparse import Namespace
from pathlib import Path
from typing import Any

from dp.cli.arguments import SLOTS
from dp.client import Client
from dp.errors import DpError

CLIENT_NAME = "dp ctl"


def _takes_text(action: str, key: str) -> bool:
    """Asked only of values that could be either, since the registry is slow to import."""
    from dp.io.server.api.schemas import action_parameters

    return action_parameters(action).get(key) == "string"


def _value(action: str, key: str, text: str) -> Any:
    if key in ("slot", "to") and text.lower() in SLOTS:
        return SLOTS.index(text.lower())
    # dp's working folder is not this one.
    is_file = (action, key) == ("set_network", "key") or (key == "sound" and not text.startswith("dp:"))
    if text and (is_file or key in ("path", "recording_folder", "certificate")):
        return str(Path(text).expanduser().absolute())
    if key in ("input", "output", "device") and text.startswith(("file:", "uxd:")) and text != "file:-":
        kind, _, path = text.partition(":")
        return f"{kind}:{Path(path).expanduser().absolute()}"
    if key == "key" and action in ("add_lane", "set_lane"):
        from dp.io.formats.key_names import key_named

        return key_named(text)
    if key == "names" and not text.startswith("["):
        return list(filter(None, text.split(",")))
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return text
    is_switch = key in ("muted", "enabled", "bypassed")
    return text if not is_switch and _takes_text(action, key) else value


def _list_actions() -> None:
    from dp.io.server.api.schemas import action_parameters, summary_of
    from dp.state.event import ACTIONS

    for name in sorted(ACTIONS):
        print(
            " ".join([name, *(f"{key}=" for key in action_parameters(name))]),
            f"    {summary_of(name)}",
            sep="\n",
        )


def ctl(arguments: Namespace) -> None:
    if not arguments.action:
        return _list_actions()
    params = {}
    for pair in arguments.params:
        key, equals, text = pair.partition("=")
        if not equals:
            raise DpError(f"{pair!r} is not KEY=VALUE. Run `dp ctl` to list the actions and their keys.")
        params[key] = _value(arguments.action, key, text)
    Client.find(arguments.config_dir, CLIENT_NAME).act(arguments.action, **params)
    return None


def status(arguments: Namespace) -> None:
    client = Client.find(arguments.config_dir, CLIENT_NAME)
    if arguments.json:
        print(json.dumps(client.request("GET", "state"), indent=2))
        return
    from dp.app.status_text import status_report

    print(status_report(client.state(), client.telemetry()))
