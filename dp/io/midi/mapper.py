"""Turns MIDI messages into actions, by the bindings in the state."""

from typing import Any, NamedTuple

from dp.state.codec import InvalidError
from dp.state.controls import MidiBinding
from dp.state.event import parse_action
from dp.state.store import Entry, Store

PRESSED_FROM = 64


class MidiMessage(NamedTuple):
    kind: str
    channel: int
    number: int
    value: int
    device: str | None  # None for an injected message, which fits any device.


def _fits(binding: MidiBinding, message: MidiMessage) -> bool:
    return (
        (binding.message, binding.number) == (message.kind, message.number)
        and binding.channel in (0, message.channel)
        and (message.device is None or binding.device in ("", message.device))
    )


def _at_position(binding: MidiBinding, position: float) -> tuple[str, dict[str, Any]]:
    if binding.action == "input_gain" or binding.params.get("target") == "input":
        return "set_volume", {"target": "input", "value": 2 * position}
    value = 6 * (position - 1) if binding.action == "set_safety_limiter_ceiling" else position
    return binding.action, {**binding.params, "value": value}


class MidiMapper:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._down: set[MidiMessage] = set()

    def handle(self, message: MidiMessage) -> list[Entry]:
        control = message._replace(value=0)
        down, was_down = message.value >= (PRESSED_FROM if message.kind == "cc" else 1), control in self._down
        (self._down.add if down else self._down.discard)(control)
        entries = []
        for binding in self._store.state.setup.controls.midi:
            if not _fits(binding, message):
                continue
            if binding.mode == "continuous":
                name, params = _at_position(binding, message.value / 127)
            elif down != was_down if binding.mode == "momentary" else down and (message.kind == "note" or not was_down):
                name, params = binding.action, dict(binding.params)
            else:
                continue
            try:
                entries.append(self._store.dispatch(parse_action(name, params), "midi"))
            except InvalidError:
                continue
        return entries
