"""What a bound action means for a physical control: what its LED shows, what its fader sets, what its release sends.

A binding stores an action's name and parameters. The answers come from the action's class.
"""

from collections.abc import Mapping
from typing import Any

from attrs import fields_dict

from dp.state.codec import InvalidError, range_of
from dp.state.event import ACTIONS, Action, RefusedError, parse_action
from dp.state.events.slots import SlotAction, SwitchSlot
from dp.state.faders import FaderAction
from dp.state.model import NO_SLOT, AppState
from dp.state.switches import SwitchAction

Params = Mapping[str, Any]
STEPS = 127
# A binding from a file may name an action, an effect or a parameter that is not there.
UNUSABLE = (InvalidError, RefusedError, LookupError, TypeError, AttributeError)


def _is_a(action: str, *kinds: type[Action]) -> bool:
    return action in ACTIONS and issubclass(ACTIONS[action], kinds)


def is_fader(action: str) -> bool:
    return _is_a(action, FaderAction)


def can_be_held(action: str) -> bool:
    return _is_a(action, SwitchAction, SlotAction)


def _parse_fader(action: str, params: Params) -> FaderAction:
    """Parses a fader's binding. The binding has no value, so any valid one stands in until the fader moves."""
    if not is_fader(action):
        raise RefusedError(
            f"a fader cannot drive {action}. It can drive: {', '.join(sorted(filter(is_fader, ACTIONS)))}"
        )
    if value := fields_dict(ACTIONS[action]).get("value"):
        limits = range_of(value.type)
        params = {"value": limits.low if limits else 0, **params}
    parsed = parse_action(action, dict(params))
    assert isinstance(parsed, FaderAction)
    return parsed


def check(action: str, params: Params, fader: bool = False) -> None:
    """Refuses a binding that could never fire."""
    try:
        (_parse_fader if fader else parse_action)(action, dict(params))
    except InvalidError as error:
        raise RefusedError(str(error)) from None


def hold(state: AppState, action: str, params: Params) -> tuple[Action, Action | None]:
    """The actions that a held control sends on press and on release.

    A switch or a slot goes back to where the press found it. Push-to-talk always mutes on release.
    """
    press = parse_action(action, {name: value for name, value in params.items() if value is not None})
    if isinstance(press, SlotAction) and state.setup.active_slot != NO_SLOT:
        return press, SwitchSlot(state.setup.active_slot)
    if not isinstance(press, SwitchAction):
        return press, None
    press, switch = press.as_press(), press.switch()
    if not press.unmutes():
        return press, press.as_release(switch.shows_on(state) and not switch.momentary)
    if press.is_panic:
        raise RefusedError("a held control cannot lift panic")
    return press, press.as_release(not press.position())


def unmutes(action: Action | None) -> bool:
    return isinstance(action, SwitchAction) and action.unmutes()


def is_lit(state: AppState, action: str, params: Params) -> bool | None:
    """Whether the LED of a control bound to this action is lit. None for an action that has nothing to show."""
    parsed = parse_action(action, dict(params)) if can_be_held(action) else None
    if isinstance(parsed, SwitchAction):
        return parsed.switch().shows_on(state) == parsed.as_press().position()
    return state.setup.active_slot == parsed.chosen_slot() if isinstance(parsed, SlotAction) else None


def position(state: AppState, action: str, params: Params) -> float:
    scale, value = _parse_fader(action, params).fader(state)
    return scale.to_position(value)


def stepped(state: AppState, action: str, params: Params, steps: int) -> Action:
    """The action for clicks of an endless knob. One click is 1/127 of the range, or one choice of a list."""
    fader = _parse_fader(action, params)
    scale, value = fader.fader(state)
    step = 1 / (scale.maximum - scale.minimum if scale.choices else STEPS)
    return fader.moved_to(state, min(1.0, max(0.0, scale.to_position(value) + steps * step)))


def latched(action: str, params: Params, on: bool) -> Action:
    """The action for a latching button that has gone on or off. A switch follows it, and anything else fires."""
    parsed = parse_action(action, dict(params))
    if not isinstance(parsed, SwitchAction):
        return parsed
    press = parsed.as_press()
    return press if on else press.as_release(not press.position())


def at_position(state: AppState, action: str, params: Params, where: float) -> Action:
    return _parse_fader(action, params).moved_to(state, where)
