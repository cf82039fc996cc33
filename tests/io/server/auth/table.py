"""Who may do what, written apart from dp's own table. Every transport's tests run through it."""

import json
from typing import NamedTuple

PASSWORD = "correct horse"
REMOTE = "127.0.0.2"  # Only 127.0.0.1 and ::1 are local.
# One account for each group, named after it. `buttons` is a group of the user's own.
GROUPS = {
    "viewers": {"view"},
    "operators": {"view", "operate"},
    "editors": {"view", "operate", "edit"},
    "administrators": {"view", "operate", "edit", "administer"},
    "buttons": {"operate"},
}


class Case(NamedTuple):
    needs: str
    action: str
    params: dict


# Each is harmless when it is let through, though the state may refuse it.
CASES = [
    Case("operate", "panic_mute", {"muted": False}),
    Case("operate", "set_volume", {"target": "output", "value": 0.5}),
    Case("operate", "switch_preset_slot", {"slot": 5}),
    Case("operate", "recording_toggle", {"enabled": False}),
    Case("operate", "set_track_gain", {"track": 1, "value": -3}),
    Case("operate", "recall_scene", {"name": "none"}),
    Case("edit", "set_safety_limiter_ceiling", {"value": -1}),
    Case("edit", "rename_slot", {"slot": 0, "name": "file:only a name"}),
    Case("edit", "set_track", {"track": 99, "input": "1"}),
    Case("edit", "bind_hotkey", {"keys": "ctrl+alt+p", "action": "panic_mute", "index": 500}),
    Case("administer", "set_preferences", {"audit": False}),
    Case("administer", "set_network", {}),
    Case("administer", "set_track", {"track": 99, "input": "file:music.wav"}),
    Case("administer", "add_plugin", {"track": 99, "path": "missing.vst3"}),
    Case("administer", "bind_hotkey", {"keys": "ctrl+alt+q", "action": "quit", "index": 500}),
]


def set_up_accounts(client):
    """Gives a running dp the accounts of GROUPS."""

    def change(what, **params):
        client.request("POST", f"accounts/{what}", json.dumps(params).encode())

    change("set_group", name="buttons", permissions=["operate"])
    for group in GROUPS:
        change("add", name=group, password=PASSWORD, group=group)
