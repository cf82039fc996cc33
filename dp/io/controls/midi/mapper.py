"""Turns MIDI messages into actions, by the bindings in the state."""

import contextlib

from dp.io.controls.holds import Holds
from dp.io.controls.midi.message import MidiMessage
from dp.state import bindings
from dp.state.bindings import UNUSABLE
from dp.state.controls import MidiBinding, MidiLearn
from dp.state.event import Action, parse_action
from dp.state.events.midi import MidiLearnt
from dp.state.events.slots import SwitchSlot
from dp.state.model import AUTO
from dp.state.store import Entry, Store

PRESSED_FROM, TOP = 64, 127
CLOSE_ENOUGH = 2.5 / TOP


def is_from(binding: MidiBinding, device: str) -> bool:
    """Matches part of the name, since DirectPipe stores it without the client and port that RtMidi adds."""
    return binding.device.casefold() in device.casefold()


def _fits(binding: MidiBinding, message: MidiMessage) -> bool:
    return (
        (binding.message, binding.number) == (message.kind, message.number)
        and binding.channel in (0, message.channel)
        and (message.device is None or is_from(binding, message.device))
    )


class MidiMapper:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.last: dict[MidiMessage, int] = {}  # Each control's latest value. A key is a message with value 0.
        self.holds = Holds(store, "midi")

    def handle(self, message: MidiMessage) -> list[Entry]:
        control, state = message._replace(value=0), self._store.state
        previous, self.last[control] = self.last.get(control), message.value
        down = message.value >= (PRESSED_FROM if message.kind == "cc" else 1)
        if not down and (released := self.holds.let_go(control)):
            return released
        if learning := state.status.midi.learning:
            return self._learn(learning, message) if down or message.kind == "cc" else []

        pressed = down and (message.kind != "cc" or (previous or 0) < PRESSED_FROM)
        fitting = [binding for binding in state.setup.controls.midi if _fits(binding, message)]
        if not fitting and message.kind == "program" and message.number <= AUTO:
            return [self._dispatch(SwitchSlot(message.number))] if state.setup.controls.programs_choose_slots else []
        if not fitting and down and message.kind == "note" and state.plays_keys:
            lanes = (lane for lane in state.setup.profiles.active.lanes if lane.note == message.number)
            return [entry for lane in lanes for entry in self.holds.press(control, "press_lane", {"lane": lane.name})]
        entries: list[Entry] = []
        for binding in fitting:
            with contextlib.suppress(*UNUSABLE):
                if binding.mode == "continuous":
                    entries += self._move(binding, message.value, previous)
                elif pressed and binding.mode == "momentary":
                    entries += self.holds.press(control, binding.action, binding.params)
                elif pressed:
                    self._store.submit(parse_action(binding.action, dict(binding.params)), "midi", entries.append)
        return entries

    def unplugged(self, device: str) -> None:
        self.holds.abandon(lambda control: control.device == device)
        self.last = {control: value for control, value in self.last.items() if control.device != device}

    def _dispatch(self, action: Action) -> Entry:
        return self._store.dispatch(action, "midi")

    def _move(self, binding: MidiBinding, value: int, previous: int | None) -> list[Entry]:
        state, where = self._store.state, value / TOP
        present = bindings.position(state, binding.action, binding.params)
        if binding.feedback and value == round(present * TOP):
            return []  # A motor fader arriving, or a device that echoes.
        low, high = sorted((where, where if previous is None else previous / TOP))
        if binding.soft_takeover and not low - CLOSE_ENOUGH <= present <= high + CLOSE_ENOUGH:
            return []
        return [self._dispatch(bindings.at_position(state, binding.action, binding.params, where))]

    def _learn(self, learning: MidiLearn, message: MidiMessage) -> list[Entry]:
        mode = "note" if (learning.mode, message.kind) == ("toggle", "note") else learning.mode
        if mode == "continuous" and message.kind != "cc":
            return []
        binding = MidiBinding(
            message.kind, message.number, learning.action, learning.params, mode, message.channel, message.device or ""
        )
        return [self._store.dispatch(MidiLearnt(binding), "midi")]
