"""directpipe-controls.json, and controlConfig in backups: hotkeys, MIDI and the servers."""

import re
from typing import Any

from attrs import evolve

from dp.io.formats.directpipe.actions import PARAMETERS, translate
from dp.io.formats.directpipe.fields import Fields
from dp.state.codec import Name, load
from dp.state.controls import MOST_BINDINGS, Controls, MidiBinding, MidiMode
from dp.state.hotkeys import Hotkey
from dp.state.keys import KEY_NAMES, MODIFIERS, WINDOWS_CODES
from dp.state.model import Port, Preferences

ACTION_NAMES = list(PARAMETERS)
MODES: tuple[MidiMode, ...] = ("toggle", "momentary", "continuous", "note")  # By DirectPipe's `type`.
MODIFIER_BITS = {"alt": 1, "ctrl": 2, "shift": 4, "super": 8}
BLANK: dict[str, Any] = {"intParam": 0, "intParam2": 0, "floatParam": 0.0, "stringParam": ""}
SERVER = {
    "websocketPort": "websocket_port",
    "websocketEnabled": "websocket_enabled",
    "httpPort": "http_port",
    "httpEnabled": "http_enabled",
}


def _read_action(binding: Fields) -> tuple[str, dict[str, Any]]:
    action = binding.part("action")
    number = action.get("action", int, -1)
    values = {key: action.get(key, type(blank), blank) for key, blank in BLANK.items()}
    if not 0 <= number < len(ACTION_NAMES):
        binding.remarks.append(f"{binding.where} has an action that dp does not know. It is kept, and does nothing.")
        return f"directpipe_{number}", values
    name = ACTION_NAMES[number]
    return translate(name, {own: values[key] for own, _, key in PARAMETERS[name] if key})


def _write_action(name: str, params: Any) -> dict[str, Any] | None:
    keys = {own: key for own, _, key in PARAMETERS.get(name, ()) if key}
    if name not in PARAMETERS or not params.keys() <= keys.keys() or params.get("target") == "receiver":
        return None
    params = {"target": "output", **params} if name == "toggle_mute" else params
    return {
        "action": ACTION_NAMES.index(name),
        **BLANK,
        **{keys[own]: value for own, value in params.items()},
    }


def _read_hotkey(binding: Fields) -> Hotkey:
    bits, code = binding.get("modifiers", int, 0), binding.get("virtualKey", int, 0)
    keys = [*(name for name in MODIFIERS if bits & MODIFIER_BITS[name]), KEY_NAMES.get(code, f"vk{code}")]
    return Hotkey("+".join(keys), *_read_action(binding))


def _write_hotkey(hotkey: Hotkey) -> dict[str, Any]:
    *modifiers, key = hotkey.keys.split("+")
    return {
        "modifiers": sum(MODIFIER_BITS.get(name, 0) for name in modifiers),
        "virtualKey": int(key[2:]) if re.fullmatch(r"vk[0-9]{1,9}", key) else WINDOWS_CODES.get(key, 0),
        "displayName": hotkey.keys.title(),
        # DirectPipe has no held hotkeys, and would toggle.
        "action": None if hotkey.hold else _write_action(hotkey.action, hotkey.params),
    }


def _read_midi(binding: Fields) -> MidiBinding | None:
    cc, note = binding.get("cc", int, -1), binding.get("note", int, -1)
    if cc < 0 and note < 0:
        return None  # A row that was added and never learnt.
    action, params = _read_action(binding)
    data = {
        "message": "cc" if cc >= 0 else "note",
        "number": cc if cc >= 0 else note,
        "action": action,
        "params": params,
        "mode": MODES[int(binding.within("type", 0, len(MODES) - 1, 0))],
        "channel": binding.get("channel", int, 0),
        "device": binding.get("deviceName", Name, ""),
    }
    return load(data, MidiBinding, binding.where)


def _write_midi(binding: MidiBinding) -> dict[str, Any]:
    return {
        "cc": binding.number if binding.message == "cc" else -1,
        "note": binding.number if binding.message == "note" else -1,
        "channel": binding.channel,
        "deviceName": binding.device,
        "type": MODES.index(binding.mode),
        "action": _write_action(binding.action, binding.params),
    }


def read_controls(config: Fields, controls: Controls, preferences: Preferences) -> tuple[Controls, Preferences]:
    """Applies DirectPipe's bindings and server settings. What the file does not mention is unchanged."""
    if "hotkeys" in config:
        controls = evolve(controls, hotkeys=tuple(map(_read_hotkey, config.parts("hotkeys", MOST_BINDINGS))))
    if "midi" in config:
        controls = evolve(controls, midi=tuple(filter(None, map(_read_midi, config.parts("midi", MOST_BINDINGS)))))
    server = config.part("server")
    changes = {
        own: server.get(key, Port if key.endswith("Port") else bool, getattr(preferences, own))
        for key, own in SERVER.items()
    }
    return controls, evolve(preferences, **changes)


def write_controls(controls: Controls, preferences: Preferences) -> dict[str, Any]:
    """Writes the bindings that DirectPipe can express, and the servers. A backup has the rest in its dp section."""
    midi = (binding for binding in controls.midi if binding.message in ("cc", "note") and binding.mode in MODES)
    return {
        "hotkeys": [row for row in map(_write_hotkey, controls.hotkeys) if row["action"]],
        "midi": [row for row in map(_write_midi, midi) if row["action"]],
        "server": {key: getattr(preferences, own) for key, own in SERVER.items()},
    }
