"""The permissions that one use of an action needs: the action's own, and those that its parameters add."""

from collections.abc import Mapping
from typing import Any

from dp.state.devices import names_a_path
from dp.state.event import ACTIONS, Permission
from dp.state.model import AppState
from dp.state.soundboard import SYNTHESISED

PATH_KEYS = ("path", "plugin")
DEVICE_KEYS = ("input", "more_inputs", "output", "device", "to", "feeds")


def permission_for(action: str) -> Permission:
    return ACTIONS[action].permission if action in ACTIONS else "administer"


def _names_a_file(value: Any, key: str = "") -> bool:
    if (key in PATH_KEYS and value) or (key == "sound" and value and value not in SYNTHESISED):
        return True
    if isinstance(value, Mapping):
        return any(_names_a_file(item, name) for name, item in value.items())
    if isinstance(value, list | tuple):
        return any(_names_a_file(item, key) for item in value)
    return key in DEVICE_KEYS and isinstance(value, str) and names_a_path(value.strip().lower())


def _bound(action: str, params: Mapping[str, Any], state: AppState) -> tuple[Any, Any]:
    """The action, with its parameters, that this one puts on a key or a MIDI control."""
    if isinstance(binding := params.get("binding"), Mapping):
        return binding.get("action"), binding.get("params")
    if action == "record_hotkey" and not params.get("action"):
        for index, hotkey in enumerate(state.setup.controls.hotkeys):
            if index == params.get("index"):
                return hotkey.action, hotkey.params
    return params.get("action"), params.get("arguments")


def demands(action: str, params: Mapping[str, Any], state: AppState) -> list[tuple[Permission, str]]:
    """Each permission that this use of an action needs, and what for.

    It reads plain parameters, because those of a fader's binding do not make a whole action.
    """
    found: list[tuple[Permission, str]] = [(permission_for(action), action)]
    if _names_a_file(params):
        found.append(("administer", "naming a file"))
    inner, arguments = _bound(action, params, state)
    if inner and isinstance(inner, str):
        found += demands(inner, arguments if isinstance(arguments, Mapping) else {}, state)
    return found
