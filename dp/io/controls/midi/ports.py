"""The MIDI ports that dp needs, through mido and RtMidi, kept open as they come and go."""

import contextlib
import functools
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from dp.errors import DpError
from dp.io.controls.midi import rtmidi_binding
from dp.io.controls.midi.message import MidiMessage
from dp.io.controls.midi.system import inputs_are_exclusive, midi_api
from dp.ipc.jack_lock import jack_lock
from dp.language import N_

CLIENT = "dp-midi"
PITCH_CENTRE = 8192
FAILURES = (OSError, SystemError, RuntimeError, ValueError)
# What RtMidi adds to a name. On macOS it adds nothing, and "Bus 1" is not "Bus 2".
PORT_NUMBERS = {"linux": r" \d+:\d+$", "win32": r" \d+$"}


class Needed(NamedTuple):
    """Parts of the names of the devices to open. An empty one fits every device."""

    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()


def device_name(port: str) -> str:
    """A port's name without its numbers, which change on replugging, and without an ending such as "in" or "out"."""
    name = re.sub(PORT_NUMBERS.get(sys.platform, ""), "", port)
    return "".join(c for c in re.sub(r"[:_ ](in|out|capture|playback)$", "", name) if c.isprintable())[:256]


def _decode(message: Any, device: str) -> MidiMessage | None:
    match message.type:
        case "control_change":
            return MidiMessage("cc", message.channel + 1, message.control, message.value, device)
        case "note_on" | "note_off":
            return MidiMessage(
                "note", message.channel + 1, message.note, message.velocity * (message.type == "note_on"), device
            )
        case "program_change":
            return MidiMessage("program", message.channel + 1, message.program, 127, device)
        case "pitchwheel":
            return MidiMessage("pitch_bend", message.channel + 1, 0, message.pitch + PITCH_CENTRE, device)
    return None


def _encode(message: MidiMessage) -> dict[str, Any]:
    """The arguments of a mido message."""
    fields: dict[str, dict[str, Any]] = {
        "cc": {"type": "control_change", "control": message.number, "value": message.value},
        "note": {"type": "note_on", "note": message.number, "velocity": message.value},
        "pitch_bend": {"type": "pitchwheel", "pitch": message.value - PITCH_CENTRE},
    }
    return {"channel": message.channel - 1, **fields[message.kind]}


class Ports(contextlib.AbstractContextManager["Ports"]):
    def __init__(self, deliver: Callable[[MidiMessage], None]) -> None:
        """`deliver` is called on RtMidi's threads."""
        import mido

        system = midi_api()
        rtmidi = rtmidi_binding.load(system)
        self._mido, self._rtmidi, self._deliver = mido, rtmidi, deliver
        self._api, self._failures = rtmidi.api, (*FAILURES, rtmidi.Error)
        self._lock = jack_lock if system == "UNIX_JACK" else contextlib.nullcontext
        try:
            with self._lock():
                self._listers = rtmidi.MidiIn(self._api, CLIENT), rtmidi.MidiOut(self._api, CLIENT)
        except self._failures as error:
            raise DpError(f"MIDI control is off: {error}.") from None
        self._inputs: dict[str, Any] = {}
        self._outputs: dict[str, Any] = {}
        self.problem = ""
        self.busy: list[str] = []

    @property
    def devices(self) -> list[str]:
        """Every input, open or not."""
        return sorted({device_name(name) for name in self._listers[0].get_ports() if not name.startswith(CLIENT)})

    @property
    def inputs(self) -> list[str]:
        return sorted(set(map(device_name, self._inputs)))

    @property
    def outputs(self) -> list[str]:
        return list(map(device_name, self._outputs))

    def refresh(self, needed: Needed) -> None:
        """Opens and closes ports to match. Where programs share inputs, all are opened, so Learn starts at once."""
        if not midi_api():
            raise DpError("The MIDI system has gone.")
        inputs = needed.inputs if inputs_are_exclusive() else ("",)
        self._inputs, self.busy = self._match(self._inputs, self._listers[0], self._open_input, inputs)
        self._outputs, no_feedback = self._match(self._outputs, self._listers[1], self._open_output, needed.outputs)
        names = [*(f"input {name!r}" for name in self.busy), *(f"output {name!r}" for name in no_feedback)]
        advice = "Close any other program that uses it. dp keeps trying."
        self.problem = N_(f"Cannot open the MIDI {' or '.join(names)}. {advice}") if names else ""

    def send(self, message: MidiMessage) -> None:
        data = self._mido.Message(**_encode(message)).bytes()
        for name, port in self._outputs.items():
            if device_name(name) == message.device:
                with contextlib.suppress(*self._failures):
                    port.send_message(data)

    def __exit__(self, *_: object) -> None:
        for port in (*self._inputs.values(), *self._outputs.values(), *self._listers):
            self._close(port)

    def _match(
        self, opened: dict[str, Any], lister: Any, open_port: Callable[[str], Any], parts: tuple[str, ...]
    ) -> tuple[dict[str, Any], list[str]]:
        """Returns the ports that are now open, and the devices that could not be opened."""
        names = [
            name
            for name in lister.get_ports()
            if not name.startswith(CLIENT) and any(part.casefold() in device_name(name).casefold() for part in parts)
        ]
        for name in opened.keys() - set(names):
            self._close(opened[name])
        current = {name: port for name, port in opened.items() if name in names}
        for name in set(names) - current.keys():
            with contextlib.suppress(*self._failures), self._lock():
                current[name] = open_port(name)
        failed = set(names) - current.keys()
        failed &= set(lister.get_ports()) if failed else failed  # A port that has just been unplugged is no failure.
        return current, sorted(set(map(device_name, failed)))

    def _open_input(self, name: str) -> Any:
        port = self._rtmidi.MidiIn(self._api, CLIENT)
        self._rtmidi.listen(port, functools.partial(self._receive, device_name(name)))
        return self._open(port, name)

    def _open_output(self, name: str) -> Any:
        return self._open(self._rtmidi.MidiOut(self._api, CLIENT), name)

    def _open(self, port: Any, name: str) -> Any:
        try:
            return port.open_port(port.get_ports().index(name))
        except self._failures:
            self._rtmidi.close(port)  # Opening is retried each second, and each try holds a MIDI client.
            raise

    def _receive(self, device: str, data: Sequence[int]) -> None:
        with contextlib.suppress(ValueError):
            if message := _decode(self._mido.Message.from_bytes(data), device):
                self._deliver(message)

    def _close(self, port: Any) -> None:
        with contextlib.suppress(*self._failures), self._lock():
            self._rtmidi.close(port)
