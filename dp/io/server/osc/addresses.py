"""The plain addresses: the action that each stands for, and the value that each shows."""

import functools
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, get_args

from dp.io.formats import jsontext
from dp.io.formats.numbers import number_in_text
from dp.io.server.osc.packets import Message, Value
from dp.state import faders
from dp.state.bindings import at_position, is_lit, position
from dp.state.codec import InvalidError, shown
from dp.state.event import ACTIONS, Action, parse_action
from dp.state.faders import GAIN, PAN
from dp.state.mixer import HOT_DB, Track
from dp.state.model import SLOT_LABELS, AppState
from dp.state.outputs import SwitchName
from dp.state.snapshot import Telemetry, TrackReading
from dp.state.switches import SwitchAction

Values = Iterator[tuple[str, Value]]
ACTION = "/dp/action/"
TRACK = re.compile(r"/dp/track/([0-9]{1,10})(?:/send/([0-9]{1,10}(?:/[1-9][0-9]{0,3})?))?/(.+)")
SCENE = re.compile(r"/dp/scene/([1-9][0-9]?)")

RACK_SWITCHES: dict[str, tuple[str, dict[str, Any]]] = {
    "/dp/panic": ("panic_mute", {}),
    "/dp/mute": ("input_mute_toggle", {}),
    **{f"/dp/{way}/mute": ("toggle_mute", {"target": way}) for way in get_args(SwitchName)},
    "/dp/bypass": ("master_bypass", {}),
    "/dp/record": ("recording_toggle", {}),
    "/dp/mixer": ("mixer_toggle", {}),
}
VOLUMES = {f"/dp/{target}/volume": {"target": target} for target in faders.VOLUMES}
SLOTS = {f"/dp/slot/{label.lower()}": slot for slot, label in enumerate(SLOT_LABELS)}
TRACK_SWITCHES = {"mute": "mute_track", "solo": "solo_track", "arm": "arm_track"}
PUSH_BUTTONS = {"on": True, "off": False, "toggle": None}
# The end of an address: its action, the parameter that it sets, and the scale if it takes a position.
TRACK_FADERS = {
    "gain": ("set_track_gain", "value", None),
    "fader": ("set_track_gain", "value", GAIN),
    "pan": ("set_track_pan", "value", None),
    "pan/fader": ("set_track_pan", "value", PAN),
}
SEND_FADERS = {
    "gain": ("set_send_gain", "value", None),
    "fader": ("set_send_gain", "value", GAIN),
    "pan": ("set_send", "pan", None),
    "pan/fader": ("set_send", "pan", PAN),
}


class UnknownAddressError(InvalidError):
    def __init__(self, address: str) -> None:
        super().__init__(f"there is no address {shown(address)}")


def _is_number(value: Value) -> bool:
    return not isinstance(value, str) or number_in_text(value) is not None


def number_in(message: Message) -> float:
    """The message's one number. Text that spells a number counts, since some senders have no other type."""
    if len(message.arguments) != 1 or not _is_number(value := message.arguments[0]):
        raise InvalidError("this address takes one number")
    return float(value)


def text_in(message: Message) -> str:
    if len(message.arguments) != 1 or not isinstance(value := message.arguments[0], str):
        raise InvalidError("this address takes one string")
    return value


def _position_in(message: Message) -> float:
    if not 0 <= (where := number_in(message)) <= 1:
        raise InvalidError(f"this address takes a number from 0 to 1, not {where:g}")
    return where


def is_press(message: Message) -> bool:
    """Whether a message is a press and not a release. A push button sends 1 as it goes down, and 0 as it comes up."""
    return not message.arguments or _position_in(message) >= 0.5


def _switch(message: Message, action: str, params: dict[str, Any], button: str) -> Action | None:
    if button and not is_press(message):
        return None
    wanted = PUSH_BUTTONS[button] if button else is_press(message) if message.arguments else None
    kind = ACTIONS[action]
    assert issubclass(kind, SwitchAction)
    return parse_action(action, {**params, kind.parameter: wanted})


def _without_button(address: str) -> tuple[str, str]:
    switch, _, button = address.rpartition("/")
    return (switch, button) if button in PUSH_BUTTONS else (address, "")


def _named_action(message: Message) -> Action | None:
    if (name := message.address.removeprefix(ACTION)) not in ACTIONS:
        raise UnknownAddressError(message.address)
    if not all(map(_is_number, message.arguments)):
        return parse_action(name, jsontext.parse(text_in(message) or "{}"))
    action = parse_action(name, {})
    return action if is_press(message) else None


def _send_params(state: AppState, message: Message, track: int, place: str) -> dict[str, Any]:
    """The action parameters that name a send. `place` is BUS for the first send to that bus, BUS/2 for the second."""
    to, number = map(int, f"{place}/1".split("/")[:2])
    names = [send.name for t in state.setup.mixer.tracks if t.id == track for send in t.sends if send.to == to] or [""]
    if number > len(names):
        raise UnknownAddressError(message.address)
    return {"track": track, "to": to, "name": names[number - 1]}


def _track_action(state: AppState, message: Message, track: int, to: str | None, control: str) -> Action | None:
    params = _send_params(state, message, track, to) if to else {"track": track}
    if fader := (SEND_FADERS if to else TRACK_FADERS).get(control):
        action, name, scale = fader
        value = round(scale.from_position(_position_in(message)), 4) if scale else number_in(message)
        return parse_action(action, {**params, name: value})
    switch, button = _without_button(control)
    if not to and switch in TRACK_SWITCHES:
        return _switch(message, TRACK_SWITCHES[switch], params, button)
    if not to and control in ("name", "colour"):
        return parse_action("set_track", {**params, control: text_in(message)})
    raise UnknownAddressError(message.address)


@functools.cache
def panic_addresses() -> frozenset[str]:
    """The addresses that mean panic, without a push button's /on, /off or /toggle."""
    named = {f"{ACTION}{name}": name for name in ACTIONS}
    plain = {address: action for address, (action, _) in RACK_SWITCHES.items()}
    return frozenset(address for address, action in (named | plain).items() if ACTIONS[action].is_panic)


def is_panic(message: Message) -> bool:
    return _without_button(message.address)[0] in panic_addresses()


def action_for(state: AppState, message: Message) -> Action | None:
    """The action that a message stands for. None for the release of a push button."""
    address = message.address
    if address.startswith(ACTION):
        return _named_action(message)
    if found := TRACK.fullmatch(address):
        return _track_action(state, message, int(found[1]), found[2], found[3])
    switch, button = _without_button(address)
    if switch in RACK_SWITCHES:
        return _switch(message, *RACK_SWITCHES[switch], button)
    if address in VOLUMES:
        return at_position(state, "set_volume", VOLUMES[address], _position_in(message))
    if address in SLOTS:
        return parse_action("switch_preset_slot", {"slot": SLOTS[address]}) if is_press(message) else None
    if address == "/dp/slot":
        slot = number_in(message)
        return parse_action("switch_preset_slot", {"slot": int(slot) if slot.is_integer() else slot})
    if address == "/dp/scene":
        return parse_action("recall_scene", {"name": text_in(message)})
    if (found := SCENE.fullmatch(address)) and (place := int(found[1])) <= len(scenes := state.setup.mixer.scenes):
        return parse_action("recall_scene", {"name": scenes[place - 1].name}) if is_press(message) else None
    raise UnknownAddressError(address)


def rack_values(state: AppState) -> Values:
    for address, (action, params) in RACK_SWITCHES.items():
        yield address, float(bool(is_lit(state, action, params)))
    for address, params in VOLUMES.items():
        yield address, float(position(state, "set_volume", params))
    yield "/dp/slot", state.setup.active_slot
    for address, slot in SLOTS.items():
        yield address, float(state.setup.active_slot == slot)
        yield f"{address}/name", state.setup.slots[slot].name or SLOT_LABELS[slot]
    for place, scene in enumerate(state.setup.mixer.scenes, 1):
        yield f"/dp/scene/{place}/name", scene.name


def _fader_values(prefix: str, gain_db: float, pan: float) -> Values:
    yield f"{prefix}/gain", float(gain_db)
    yield f"{prefix}/fader", GAIN.to_position(gain_db)
    yield f"{prefix}/pan", float(pan)
    yield f"{prefix}/pan/fader", PAN.to_position(pan)


def track_values(state: AppState, track: Track) -> Values:
    prefix = f"/dp/track/{track.id}"
    yield f"{prefix}/name", track.name
    yield f"{prefix}/colour", track.colour
    yield from _fader_values(prefix, track.gain_db, track.pan)
    for control, action in TRACK_SWITCHES.items():
        yield f"{prefix}/{control}", float(bool(is_lit(state, action, {"track": track.id})))
    seen = Counter[int]()
    for send in track.sends:
        seen[send.to] += 1
        number = f"/{seen[send.to]}" if seen[send.to] > 1 else ""
        yield from _fader_values(f"{prefix}/send/{send.to}{number}", send.gain_db, send.pan)


def _meter(prefix: str, peak_db: float) -> Values:
    yield f"{prefix}/peak", round(float(peak_db), 1)
    yield f"{prefix}/meter", round(min(1.0, max(0.0, 1 - peak_db / GAIN.minimum)), 3)
    yield f"{prefix}/hot", float(peak_db >= HOT_DB)


def meter_values(state: AppState, telemetry: Telemetry) -> Values:
    yield from _meter("/dp/input", telemetry.input.peak_db)
    yield from _meter("/dp/output", telemetry.output.peak_db)
    silence = TrackReading()
    for track in state.setup.mixer.tracks:
        yield from _meter(f"/dp/track/{track.id}", telemetry.tracks.get(track.id, silence).peak_db)


def value_at(state: AppState, telemetry: Telemetry, address: str) -> Value:
    if address.endswith(("/peak", "/meter", "/hot")):
        values = dict(meter_values(state, telemetry))
    elif found := TRACK.fullmatch(address):
        wanted = int(found[1])
        values = dict(pair for t in state.setup.mixer.tracks if t.id == wanted for pair in track_values(state, t))
    else:
        values = dict(rack_values(state))
    if address not in values:
        raise UnknownAddressError(address)
    return values[address]
