"""Turns MIDI messages into actions, by the bindings in the state."""

import contextlib
import time
from collections.abc import Callable

from dp.io.controls.holds import Holds
from dp.io.controls.midi.guess import Guess, can_learn
from dp.io.controls.midi.message import TOP, MidiMessage
from dp.io.controls.midi.values import MOST_STEPS, control_of, joined, steps_in, top_of
from dp.state import bindings
from dp.state.bindings import UNUSABLE
from dp.state.controls import FINE_OFFSET, MidiBinding, MidiLearn
from dp.state.event import Action, parse_action
from dp.state.events.midi import MidiGuessRevised, MidiLearnt
from dp.state.events.slots import SwitchSlot
from dp.state.model import AUTO
from dp.state.store import Entry, Store

CLOSE_ENOUGH = 2.5 / TOP


class MidiMapper:
    def __init__(self, store: Store, clock: Callable[[], float] = time.monotonic) -> None:
        self._store, self._clock = store, clock
        self.last: dict[MidiMessage, int] = {}  # Each control's latest value, by MidiMessage.control.
        self.holds = Holds(store, "midi")
        self._guess: Guess | None = None

    def handle(self, message: MidiMessage) -> list[Entry]:
        control, state = message.control, self._store.state
        previous, self.last[control] = self.last.get(control), message.value
        if not message.is_down and (released := self.holds.let_go(control)):
            return released
        if learning := state.status.midi.learning:
            return self._learn(learning, message)
        if (revised := self._revise(message, previous)) is not None:
            return revised

        fitting = [binding for binding in self._store.state.setup.controls.midi if message.fits(binding)]
        if not fitting:
            return self._unbound(message)
        entries: list[Entry] = []
        for binding in fitting:
            with contextlib.suppress(*UNUSABLE):
                entries += self._work(binding, message, previous)
        return entries

    def unplugged(self, device: str) -> None:
        self.holds.abandon(lambda control: control.device == device)
        self.last = {control: value for control, value in self.last.items() if control.device != device}

    def _submit(self, action: Action) -> list[Entry]:
        entries: list[Entry] = []
        self._store.submit(action, "midi", entries.append)
        return entries

    def _unbound(self, message: MidiMessage) -> list[Entry]:
        state = self._store.state
        if message.kind == "program" and message.number <= AUTO and state.setup.controls.programs_choose_slots:
            return self._submit(SwitchSlot(message.number))
        if message.kind == "note" and message.is_down and state.plays_keys:
            names = (lane.name for lane in state.setup.profiles.active.lanes if lane.note == message.number)
            return [
                entry for name in names for entry in self.holds.press(message.control, "press_lane", {"lane": name})
            ]
        return []

    def _work(self, binding: MidiBinding, message: MidiMessage, previous: int | None) -> list[Entry]:
        was_down = None if previous is None else message._replace(value=previous).is_down
        pressed = message.is_down and (message.kind != "cc" or not was_down or binding.mode == "trigger")
        match binding.mode:
            case "continuous" if binding.message == "cc14":
                pair = control_of(binding, message.channel, message.device)
                if (value := joined(message, previous := self.last.get(pair))) is None:
                    return []
                self.last[pair] = value
                return self._move(binding, value, previous)
            case "continuous":
                return self._move(binding, message.value, previous)
            case "relative" if steps := steps_in(message.value, binding.encoding):
                steps = min(MOST_STEPS, max(-MOST_STEPS, steps))
                return self._submit(bindings.stepped(self._store.state, binding.action, binding.params, steps))
            case "latching" if message.is_down != was_down:
                return self._submit(bindings.latched(binding.action, binding.params, message.is_down))
            case "momentary" if pressed:
                return self.holds.press(message.control, binding.action, binding.params)
            case "toggle" | "note" | "trigger" if pressed:
                return self._submit(parse_action(binding.action, dict(binding.params)))
        return []

    def _move(self, binding: MidiBinding, value: int, previous: int | None) -> list[Entry]:
        state, top = self._store.state, top_of(binding)
        where, present = value / top, bindings.position(state, binding.action, binding.params)
        if binding.feedback and value == round(present * top):
            return []  # A motor fader arriving, or a device that echoes.
        low, high = sorted((where, where if previous is None else previous / top))
        if binding.soft_takeover and not low - CLOSE_ENOUGH <= present <= high + CLOSE_ENOUGH:
            return []
        return self._submit(bindings.at_position(state, binding.action, binding.params, where))

    def _learn(self, learning: MidiLearn, message: MidiMessage) -> list[Entry]:
        if not can_learn(learning, message):
            return []
        self._guess = Guess(learning, message, self._clock())
        return [self._store.dispatch(MidiLearnt(self._guess.binding), "midi")]

    def _revise(self, message: MidiMessage, previous: int | None) -> list[Entry] | None:
        """Lets Learn improve its guess. None if the message should go on to act."""
        guess = self._guess
        if not guess:
            return None
        before = guess.binding
        if guess.is_settled or before not in self._store.state.setup.controls.midi:
            self._guess = None
            return None
        if not guess.hear(message, self._clock()):
            return None
        if (binding := guess.binding) == before:
            leaps = abs(message.value - (previous or 0)) > MOST_STEPS
            return [] if leaps and guess.may_be_low_half else None
        if binding.message == "cc14":
            high = self.last[message.control._replace(number=binding.number)]
            low = self.last[message.control._replace(number=binding.number + FINE_OFFSET)]
            self.last[control_of(binding, message.channel, message.device)] = high << 7 | low
        # The message that changes the guess does nothing else. It may be the release of a long press, not an unmute.
        return [self._store.dispatch(MidiGuessRevised(binding), "midi")]
