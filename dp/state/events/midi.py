"""Binding MIDI controls, by hand or by Learn."""

from collections.abc import Mapping
from typing import Any

from attrs import Factory, evolve

from dp.state import bindings
from dp.state.codec import Name
from dp.state.controls import FADER_MODES, FINE_OFFSET, MOST_BINDINGS, MidiBinding, MidiLearn, MidiMode
from dp.state.edits import with_notice, with_setup, with_status
from dp.state.event import Action, Fact, RefusedError, event
from dp.state.events.chain import Index
from dp.state.model import AppState


def _with_bindings(state: AppState, midi: tuple[MidiBinding, ...]) -> AppState:
    if len(midi) > MOST_BINDINGS:
        raise RefusedError(f"there can be at most {MOST_BINDINGS} MIDI bindings")
    return with_setup(state, controls=evolve(state.setup.controls, midi=midi))


def _check(binding: MidiBinding) -> None:
    if binding.message in ("pitch_bend", "cc14") and binding.mode != "continuous":
        raise RefusedError(f"a {binding.message} control is a fader, so its mode must be continuous")
    if binding.message == "cc14" and binding.number >= FINE_OFFSET:
        raise RefusedError(f"a 14-bit pair is named by its first controller, which is below {FINE_OFFSET}")
    if binding.mode == "relative" and binding.message != "cc":
        raise RefusedError("only a cc control can be relative")
    bindings.check(binding.action, binding.params, fader=binding.mode in FADER_MODES)


def _bind(state: AppState, binding: MidiBinding, replacing: int | None = None) -> AppState:
    """Adds a binding, replacing any other on the same control."""
    _check(binding)
    midi = list(state.setup.controls.midi)
    position = len(midi) if replacing is None else min(replacing, len(midi))
    midi[position : position + 1] = [binding]
    return _with_bindings(state, tuple(b for n, b in enumerate(midi) if n == position or not b.overlaps(binding)))


def _with_midi_status(state: AppState, **changes: object) -> AppState:
    return with_status(state, midi=evolve(state.status.midi, **changes))  # type: ignore[arg-type]


@event("bind_midi")
class BindMidi(Action):
    """Bind a MIDI control to an action, in place of what it did. With `index`, it replaces that binding."""

    permission = "edit"
    binding: MidiBinding
    index: Index | None = None

    def apply(self, state: AppState) -> AppState:
        return _bind(state, self.binding, self.index)


@event("unbind_midi")
class UnbindMidi(Action):
    """Remove a MIDI binding."""

    permission = "edit"
    index: Index

    def apply(self, state: AppState) -> AppState:
        midi = state.setup.controls.midi
        if self.index >= len(midi):
            raise RefusedError(f"there is no MIDI binding {self.index}: there are {len(midi)}, counted from 0")
        return _with_bindings(state, midi[: self.index] + midi[self.index + 1 :])


@event("learn_midi")
class LearnMidi(Action):
    """Bind the next control that is moved, within 30 s. Its `mode` is worked out if not given. `index` replaces."""

    permission = "edit"
    action: Name
    arguments: Mapping[Name, Any] = Factory(dict)
    mode: MidiMode | None = None
    index: Index | None = None

    def apply(self, state: AppState) -> AppState:
        is_fader = bindings.is_fader(self.action) and not {"value", "delta"} & self.arguments.keys()
        mode = self.mode or ("continuous" if is_fader else "toggle")
        bindings.check(self.action, self.arguments, fader=mode in FADER_MODES)
        learning = MidiLearn(self.action, self.arguments, mode, self.index, self.at, self.mode is not None)
        return _with_midi_status(state, learning=learning, learnt=None)


@event("cancel_midi_learn")
class CancelMidiLearn(Action):
    """Stop waiting for a control."""

    permission = "edit"
    blocked_by_panic = False

    def apply(self, state: AppState) -> AppState:
        return _with_midi_status(state, learning=None)


@event("refresh_midi_devices")
class RefreshMidiDevices(Action):
    """List the MIDI devices again. While anything is bound, dp does this every second."""

    permission = "edit"
    blocked_by_panic = False

    def apply(self, state: AppState) -> AppState:
        return _with_midi_status(state, refreshes=state.status.midi.refreshes + 1)


@event("set_program_change")
class SetProgramChange(Action):
    """Whether program changes 0 to 5 that are not bound choose a slot."""

    permission = "edit"
    enabled: bool

    def apply(self, state: AppState) -> AppState:
        return with_setup(state, controls=evolve(state.setup.controls, programs_choose_slots=self.enabled))


@event("midi_learnt")
class MidiLearnt(Fact):
    undoable = True
    binding: MidiBinding | None = None  # None when the time ran out.

    def apply(self, state: AppState) -> AppState:
        learning = state.status.midi.learning
        state = _with_midi_status(state, learning=None, learnt=self.binding)
        if not self.binding:
            return with_notice(state, self.at, "info", "MIDI Learn stopped: no control was moved.")
        return _bind(state, self.binding, learning.index if learning else None)


@event("midi_guess_revised")
class MidiGuessRevised(Fact):
    """Later messages have shown what kind of control was learnt. It is part of the same step of undo."""

    binding: MidiBinding

    def apply(self, state: AppState) -> AppState:
        midi, learnt = state.setup.controls.midi, state.status.midi.learnt
        if learnt is None or learnt not in midi:
            raise RefusedError("the learnt binding has been changed since")
        return _bind(_with_midi_status(state, learnt=self.binding), self.binding, midi.index(learnt))


@event("midi_ports_changed")
class MidiPortsChanged(Fact):
    inputs: tuple[str, ...] = ()
    problem: str = ""
    devices: tuple[str, ...] = ()
    busy: tuple[str, ...] = ()
    quiet: bool = False  # No notice is needed: nothing is bound, or the problem was reported before.

    def apply(self, state: AppState) -> AppState:
        if self.problem and not self.quiet:
            state = with_notice(state, self.at, "info", self.problem)
        return _with_midi_status(state, inputs=self.inputs, problem=self.problem, devices=self.devices, busy=self.busy)
