"""Bindings from keys and MIDI controls to actions."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from attrs import Factory, frozen

from dp.state.codec import Longest, Name, Range
from dp.state.hotkeys import DEFAULT_HOTKEYS, Hotkey

MOST_BINDINGS = 512
FINE_OFFSET = 32  # A 14-bit control sends its high bits on controller n, below 32, and its low bits on n + 32.
MidiKind = Literal["cc", "note", "program", "pitch_bend", "cc14"]
MidiMode = Literal["toggle", "momentary", "continuous", "note", "latching", "trigger", "relative"]
FADER_MODES: tuple[MidiMode, ...] = ("continuous", "relative")
Encoding = Literal["twos_complement", "binary_offset", "sign_magnitude"]


@frozen
class MidiBinding:
    message: MidiKind
    number: Annotated[int, Range(0, 127)]
    action: Name
    params: Mapping[Name, Any] = Factory(dict)
    mode: MidiMode = "toggle"
    channel: Annotated[int, Range(0, 16)] = 0  # 0 for any.
    device: Name = ""  # Empty for any.
    soft_takeover: bool = False  # A fader acts only once it has reached the present value.
    feedback: bool = False  # The state is sent back, for lights and motor faders.
    encoding: Encoding = "twos_complement"  # How a relative control writes its steps.

    @property
    def sources(self) -> frozenset[tuple[str, int]]:
        """The kind and number of each message that the control sends."""
        if self.message == "cc14":
            return frozenset({("cc", self.number), ("cc", self.number + FINE_OFFSET)})
        return frozenset({(self.message, 0 if self.message == "pitch_bend" else self.number)})

    def overlaps(self, other: "MidiBinding") -> bool:
        return (self.channel, self.device) == (other.channel, other.device) and bool(self.sources & other.sources)

    def is_from(self, device: str) -> bool:
        """Whether the binding accepts this device. Part of a name matches, as DirectPipe omits RtMidi's suffix."""
        return self.device.casefold() in device.casefold()

    @property
    def control(self) -> tuple[str, int, int, str]:
        return self.message, self.number, self.channel, self.device


@frozen
class MidiLearn:
    action: str
    params: Mapping[str, Any]
    mode: MidiMode
    index: int | None
    since: float
    mode_is_given: bool = False  # If False, MIDI Learn works out the mode from the messages.


@frozen
class MidiStatus:
    inputs: tuple[str, ...] = ()  # The devices that dp listens to.
    problem: str = ""
    learning: MidiLearn | None = None
    learnt: MidiBinding | None = None  # Learn's guess about the latest control.
    devices: tuple[str, ...] = ()  # Every input that was there at the last look.
    busy: tuple[str, ...] = ()  # The inputs that could not be opened.
    refreshes: int = 0


@frozen
class Controls:
    hotkeys: Annotated[tuple[Hotkey, ...], Longest(MOST_BINDINGS)] = DEFAULT_HOTKEYS
    midi: Annotated[tuple[MidiBinding, ...], Longest(MOST_BINDINGS)] = ()
    programs_choose_slots: bool = False
