"""DirectPipe's 19 actions, as its commands and its binding files spell them, in dp's terms."""

from collections.abc import Mapping
from typing import Any

from attrs import fields_dict

from dp.io.formats.numbers import number_in_text
from dp.state.codec import InvalidError, Range, range_of, shown
from dp.state.event import ACTIONS, Action, parse_action
from dp.state.events.chain import MasterBypass, PluginBypass
from dp.state.events.shown_bypass import MasterBypassAsShown, PluginBypassAsShown
from dp.state.faders import VOLUMES
from dp.state.model import AppState

TRUTH_WORDS = {"true": 1, "yes": 1, "false": 0, "no": 0}
# In the order of their numbers. Each parameter: dp's name, the command's key, the binding's key.
PARAMETERS: dict[str, tuple[tuple[str, str, str], ...]] = {
    "plugin_bypass": (("index", "index", "intParam"),),
    "master_bypass": (),
    "set_volume": (("target", "target", "stringParam"), ("value", "value", "floatParam")),
    "toggle_mute": (("target", "target", "stringParam"),),
    "load_preset": (("index", "index", "intParam"),),
    "panic_mute": (("muted", "muted", ""),),
    "input_gain": (("delta", "delta", "floatParam"),),
    "next_preset": (),
    "previous_preset": (),
    "input_mute_toggle": (),
    "switch_preset_slot": (("slot", "slot", "intParam"),),
    "monitor_toggle": (),
    "recording_toggle": (),
    "set_plugin_parameter": (
        ("index", "pluginIndex", "intParam"),
        ("parameter", "paramIndex", "intParam2"),
        ("value", "value", "floatParam"),
    ),
    "ipc_toggle": (),
    "xrun_reset": (),
    "safety_limiter_toggle": (),
    "set_safety_limiter_ceiling": (("value", "value", "floatParam"),),
    "auto_processors_add": (),
}


def _limits(name: str, params: Mapping[str, Any]) -> Range | None:
    """The range of an action's `value` or `delta`, if it has one."""
    if name == "set_volume" and (scale := VOLUMES.get(str(params["target"]))):
        return Range(scale.minimum, scale.maximum)
    fields = fields_dict(ACTIONS[name])
    value = fields.get("value") or fields.get("delta")
    return range_of(value.type) if value else None


def translate(name: str, params: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """Converts a DirectPipe action to dp's, with DirectPipe's clamping and defaults."""
    if name == "toggle_mute" and params.get("target") not in ("output", "monitor"):
        if not isinstance(target := params.get("target", ""), str):
            raise InvalidError(f"toggle_mute.target must be text, not {shown(target)}")
        return "panic_mute", {}
    if name == "set_volume":
        params = {**params, "target": params.get("target") or "monitor"}
    # Clamp, since a Stream Deck dial can send values past the range.
    key = "delta" if name == "input_gain" else "value"
    value: Any = params.get(key)
    if type(value) in (int, float) and (limits := _limits(name, params)):
        params = {**params, key: min(limits.high, max(limits.low, value))}
    return name, params


def _coerced(parameter: str, value: Any) -> Any:
    """Converts text and truth values to the parameter's type, as DirectPipe does. Nonsense is left to be refused."""
    if parameter == "target":
        return value
    if isinstance(value, str):
        number = TRUTH_WORDS.get(value.strip().lower(), number_in_text(value))
        value = value if number is None else number
    if not isinstance(value, int | float):
        return value
    return bool(value) if parameter == "muted" else +value


def client_action(state: AppState, action: Action) -> Action:
    """Adapts a DirectPipe client's bypass toggle to what that client shows, where dp keeps the bypass differently."""
    if isinstance(action, PluginBypass) and state.setup.master_bypass:
        return PluginBypassAsShown(action.index)
    if isinstance(action, MasterBypass) and state.setup.chain and all(effect.bypassed for effect in state.setup.chain):
        return MasterBypassAsShown()
    return action


def parse_command(name: str, params: Mapping[str, Any]) -> Action:
    if name not in PARAMETERS:
        raise InvalidError(f"there is no action {shown(name)}")
    given = {own: _coerced(own, params[key]) for own, key, _ in PARAMETERS[name] if key in params}
    return parse_action(*translate(name, given))
