"""WinMM, against a fake of RtMidi whose ports one program at a time can open."""

import pytest

from dp.app.midi import needed_ports
from dp.io.controls.midi import ports, rtmidi_binding, system
from dp.state.controls import MidiBinding
from dp.state.events.midi import BindMidi, CancelMidiLearn, LearnMidi
from dp.state.store import Store
from tests.support.rack import fresh_state


@pytest.fixture
def taken(monkeypatch):
    names, rtmidi = set(), rtmidi_binding.load(None)

    class Port:
        def __init__(self, *_):
            self.set_callback = self.cancel_callback = self.delete = lambda *_: None
            self._name = None

        def get_ports(self):
            return ["Desk", "Piano"]

        def open_port(self, number):
            if (name := self.get_ports()[number]) in names:
                raise rtmidi.Error("error creating Windows MM MIDI input port")
            names.add(name)
            self._name = name
            return self

        def close_port(self):
            names.discard(self._name)

    for name in ("MidiIn", "MidiOut"):
        setattr(rtmidi, name, Port)
    monkeypatch.setattr(rtmidi_binding, "load", lambda _: rtmidi)
    for module in (ports, system):
        monkeypatch.setattr(module, "midi_api", lambda: "WINDOWS_MM")
    return names


def test_only_bound_devices_are_open_except_during_learn(taken):
    store, binding = Store(fresh_state()), MidiBinding("cc", 1, "panic_mute", device="desk")
    steps = [(BindMidi(binding), {"Desk"}), (LearnMidi("panic_mute"), {"Desk", "Piano"}), (CancelMidiLearn(), {"Desk"})]
    with ports.Ports(print) as opened:
        for action, expected in steps:
            store.dispatch(action)
            opened.refresh(needed_ports(store.state))
            assert taken == expected


def test_an_input_that_another_program_has_is_named_and_tried_again(taken):
    taken.update(["Desk", "Piano"])
    with ports.Ports(print) as opened:
        opened.refresh(ports.Needed(("Desk",)))
        assert opened.problem.startswith("Cannot open the MIDI input 'Desk'. ")
        assert (opened.devices, opened.busy) == (["Desk", "Piano"], ["Desk"])
        taken.remove("Desk")
        opened.refresh(ports.Needed(("Desk",)))
        assert (opened.inputs, opened.problem) == (["Desk"], "")
