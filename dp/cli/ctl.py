"""dp ctl and dp status"""

import json
import re
from argparse import Namespace
from pathlib import Path
from typing import Any

from dp.cli.slots import SLOTS
from dp.client import Client
from dp.errors import DpError

CLIENT_NAME = "dp ctl"
# The subject and verb for switches whose names in the API are not the user's, or are plural.
SUBJECTS = {
    "input": "The microphone is",
    "guard": "The Safety Guard is",
    "output": "Chat is",
    "monitor": "Headphones are",
    "receiver": "OBS is",
    "key sounds": "Key sounds are",
    "speakers": "Speakers are",
    "virtual microphone": "dp Microphone is",
}


def _takes_text(action: str, key: str) -> bool:
    """Whether the parameter is text. Call it only for ambiguous values, since the registry is slow to import."""
    from dp.io.server.api.schemas import action_parameters

    return action_parameters(action).get(key) == "string"


def _value(action: str, key: str, text: str) -> Any:
    if key in ("slot", "to") and text.lower() in SLOTS:
        return SLOTS.index(text.lower())
    # The running dp has another working folder, so make the path absolute.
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


def _require_known(action: str) -> None:
    from dp.cli.action_help import no_such_action
    from dp.state.event import ACTIONS

    if action not in ACTIONS:
        raise DpError(no_such_action(action)) from None


def _help(action: str | None) -> str:
    from dp.cli import action_help

    if not action:
        return action_help.listing()
    _require_known(action)
    return action_help.explanation(action)


def _params(action: str, pairs: list[str]) -> dict[str, Any]:
    params = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals:
            raise DpError(f"{pair!r} is not KEY=VALUE. `dp ctl {action} --help` gives the keys.")
        params[key] = _value(action, key, text)
    return params


def _subject(thing: str) -> str:
    return SUBJECTS.get(thing, f"{thing.capitalize()} is")


def _standing(name: str, on: bool) -> str:
    """Words a switch's position: "Panic is on." for the name "panic", and "Input is muted." for "input muted"."""
    thing, _, condition = name.rpartition(" ")
    if condition == "enabled":
        return _standing(thing, on)
    if condition.endswith("ed") or condition == "active":
        thing = re.sub(r"^track 1 (?=effect)", "", thing)  # Track 1 is the microphone, so it goes unsaid.
        return f"{_subject(thing)} {'' if on else 'not '}{condition}."
    return f"{_subject(name)} {'on' if on else 'off'}."


def ctl(arguments: Namespace) -> None:
    action = arguments.action
    if arguments.help or not action:
        print(_help(action))
        return
    try:
        params = _params(action, arguments.params)
        result = Client.find(arguments.config_dir, CLIENT_NAME).result_of(action, **params)
    except DpError:
        _require_known(action)  # Checked only after a failure, since the registry is slow to import.
        raise
    if toggled := result.get("toggled"):
        print(_standing(toggled["switch"], toggled["on"]))


def status(arguments: Namespace) -> None:
    client = Client.find(arguments.config_dir, CLIENT_NAME)
    if arguments.json:
        print(json.dumps(client.request("GET", "state"), indent=2))
        return
    from dp.app.status_text import status_report

    print(status_report(client.state(), client.telemetry()))
