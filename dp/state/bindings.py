"""What an action means for a physical control: what a light shows, what a fader sets, what a release undoes."""

from collections.abc import Callable, Mapping
from typing import Any

from dp.state.codec import InvalidError
from dp.state.edits import track_of
from dp.state.effect import Effect, Parameter
from dp.state.event import Action, RefusedError, parse_action
from dp.state.events.chain import effect_at, parameters_of
from dp.state.events.levels import VOLUME_FIELDS
from dp.state.events.routing import send_of
from dp.state.events.slots import SwitchSlot
from dp.state.events.tracks import is_switched
from dp.state.mixer import GAIN, MICROPHONE, PAN
from dp.state.model import AUTO, NO_SLOT, AppState

Params = Mapping[str, Any]
# A binding from a file may name an action, an effect or a parameter that is not there.
UNUSABLE = (InvalidError, RefusedError, LookupError, TypeError, AttributeError)

# Action: the parameter that sets its switch outright, and how that switch stands now.
SWITCHES: dict[str, tuple[str, Callable[[AppState, Params], bool]]] = {
    "panic_mute": ("muted", lambda state, _: state.panic is not None),
    "input_mute_toggle": ("muted", lambda state, _: state.input_muted),
    "toggle_mute": ("muted", lambda state, params: not getattr(state.paths, params.get("target", "output"))),
    "monitor_toggle": ("enabled", lambda state, _: state.paths.monitor),
    "ipc_toggle": ("enabled", lambda state, _: state.paths.receiver),
    "recording_toggle": ("enabled", lambda state, _: state.recording),
    "virtual_microphone": ("enabled", lambda state, _: state.preferences.virtual_microphone),
    "safety_limiter_toggle": ("enabled", lambda state, _: state.setup.guard.enabled),
    "master_bypass": ("bypassed", lambda state, _: state.setup.master_bypass),
    "plugin_bypass": ("bypassed", lambda state, params: _effect(state, {"index": 0, **params}).bypassed),
    "keys_toggle": ("enabled", lambda state, _: state.plays_keys),
    "press_lane": ("down", lambda state, params: params["lane"] in state.status.keys.down),
    "mixer_toggle": ("enabled", lambda state, _: state.desk.enabled),
    "mute_track": ("muted", lambda state, params: is_switched(state, "muted", params["track"])),
    "solo_track": ("enabled", lambda state, params: is_switched(state, "soloed", params["track"])),
    "arm_track": ("enabled", lambda state, params: is_switched(state, "armed", params["track"])),
    "connect_track": ("enabled", lambda state, params: params["to"] in track_of(state, params["track"]).outputs),
    "feed_output": ("enabled", lambda state, params: params["to"] in track_of(state, params["track"]).feeds),
}
SLOT_ACTIONS: dict[str, Callable[[Params], int]] = {
    "switch_preset_slot": lambda params: params.get("slot", 0),
    "load_preset": lambda params: params.get("index", 0),
    "auto_processors_add": lambda _: AUTO,
}
FADER_ACTIONS = (
    "set_volume",
    "input_gain",
    "set_plugin_parameter",
    "set_parameter",
    "set_safety_limiter_ceiling",
    "set_headroom",
    "set_track_gain",
    "set_track_pan",
    "set_send_gain",
)


def _effect(state: AppState, params: Params) -> Effect:
    return effect_at(state, params["index"], params.get("track", MICROPHONE))


def check(action: str, params: Params, fader: bool = False) -> None:
    """Refuses a binding that could never fire."""
    if fader and action not in FADER_ACTIONS:
        raise RefusedError(f"a fader cannot drive {action}. It can drive: {', '.join(FADER_ACTIONS)}")
    try:
        parse_action(action, {"value": 0, **params} if fader and action != "input_gain" else dict(params))
    except InvalidError as error:
        raise RefusedError(str(error)) from None


def hold(state: AppState, action: str, params: Params) -> tuple[Action, Action | None]:
    """What a control that really holds does as it goes down, and as it comes up.

    A switch goes on, unless `params` say off, and then back to how it was. So does a slot.
    """
    if action in SWITCHES:
        name, stands = SWITCHES[action]
        return parse_action(action, {name: True, **params}), parse_action(
            action, {**params, name: stands(state, params)}
        )
    returns = action in SLOT_ACTIONS and state.setup.active_slot != NO_SLOT
    return parse_action(action, dict(params)), SwitchSlot(state.setup.active_slot) if returns else None


def is_lit(state: AppState, action: str, params: Params) -> bool | None:
    if action in SWITCHES:
        name, stands = SWITCHES[action]
        return stands(state, params) == (params.get(name) is not False)
    return state.setup.active_slot == SLOT_ACTIONS[action](params) if action in SLOT_ACTIONS else None


def _fader(state: AppState, action: str, params: Params) -> tuple[Parameter, float]:
    """Its scale, and its present value."""
    setup = state.setup
    if action in ("set_volume", "input_gain"):
        target = params.get("target", "input")
        return Parameter("", "", 0, 2 if target == "input" else 1, 1), getattr(setup, VOLUME_FIELDS[target])
    if action in ("set_safety_limiter_ceiling", "set_headroom"):
        return Parameter(
            "", "", -6, 0, 0
        ), setup.guard.headroom_db if action == "set_headroom" else setup.guard.ceiling_db
    if action in ("set_track_gain", "set_track_pan"):
        track = track_of(state, params["track"])
        return (GAIN, track.gain_db) if action == "set_track_gain" else (PAN, track.pan)
    if action == "set_send_gain":
        return GAIN, send_of(state, params["track"], params["to"]).gain_db
    if action not in FADER_ACTIONS:
        raise RefusedError(f"a fader cannot drive {action}")
    effect = _effect(state, params)
    for number, parameter in enumerate(parameters_of(state, effect)):
        if params.get("parameter") == number or params.get("name") == parameter.name:
            return parameter, parameter.nearest(effect.values.get(parameter.name, parameter.default))
    raise RefusedError("the effect has no such parameter")


def position(state: AppState, action: str, params: Params) -> float:
    scale, value = _fader(state, action, params)
    return scale.to_position(value)


def at_position(state: AppState, action: str, params: Params, where: float) -> Action:
    value = where if action == "set_plugin_parameter" else _fader(state, action, params)[0].from_position(where)
    if action == "input_gain":
        action, params = "set_volume", {"target": "input"}
    return parse_action(action, {**params, "value": value})


def makes_audible(action: Action) -> bool:
    """Whether a switch that is set outright lifts a mute or opens a path."""
    params = action.params()
    opens = ("monitor_toggle", "ipc_toggle", "recording_toggle", "virtual_microphone", "connect_track", "feed_output")
    return params.get("muted") is False or (action.type in opens and params["enabled"] is True)
