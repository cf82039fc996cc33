"""Lights and motor faders that follow the state, whichever control changed it."""

import contextlib
from collections import deque
from collections.abc import Iterator

from dp.io.controls.midi.mapper import MidiMapper
from dp.io.controls.midi.message import TOP, MidiMessage
from dp.io.controls.midi.values import control_of, messages_for, top_of
from dp.state import bindings
from dp.state.bindings import UNUSABLE
from dp.state.controls import FADER_MODES, MidiBinding
from dp.state.model import AppState

ECHO_S = 0.04  # An echo comes within milliseconds. No finger presses again that soon.


def _shown(state: AppState, binding: MidiBinding) -> int | None:
    with contextlib.suppress(*UNUSABLE):
        if binding.mode in FADER_MODES:
            return round(top_of(binding) * bindings.position(state, binding.action, binding.params))
        if (lit := bindings.is_lit(state, binding.action, binding.params)) is not None:
            return TOP * lit
    return None


class Feedback:
    def __init__(self, mapper: MidiMapper) -> None:
        self._mapper = mapper
        self._showing: dict[MidiMessage, int] = {}
        self._sent: deque[tuple[float, MidiMessage]] = deque(maxlen=1024)

    def due(self, state: AppState | None, devices: list[str], now: float) -> Iterator[MidiMessage]:
        """Yields the messages that bring each device up to date with `state`. A replugged one gets them all again."""
        self._showing = {control: value for control, value in self._showing.items() if control.device in devices}
        if state is None:
            return
        for binding in state.setup.controls.midi:
            if not binding.feedback or binding.message == "program" or (value := _shown(state, binding)) is None:
                continue
            for device in filter(binding.is_from, devices):
                control = control_of(binding, binding.channel or 1, device)
                if self._needs_telling(binding, control, value):
                    for message in messages_for(binding, control, value):
                        self._sent.append((now, message))
                        yield message

    def _needs_telling(self, binding: MidiBinding, control: MidiMessage, value: int) -> bool:
        last = self._mapper.last.get(control)
        if binding.mode == "continuous" and last == value:
            self._showing[control] = value  # The user moved the fader there, so do not drive its motor.
        if binding.mode == "latching" and last is not None:
            self._showing[control] = TOP * control._replace(value=last).is_down  # The button lights itself.
        if self._showing.get(control) == value:
            return False
        self._showing[control] = value
        if binding.mode in ("continuous", "latching"):
            self._mapper.last[control] = value
        return True

    def is_echo(self, message: MidiMessage, now: float) -> bool:
        """Whether this is feedback that a MIDI loop has sent back, which must not count as a press."""
        for sent in self._sent:
            if now - sent[0] < ECHO_S and sent[1][:4] == message[:4]:
                self._sent.remove(sent)
                return True
        return False
