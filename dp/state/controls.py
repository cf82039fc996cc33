"""Bindings from keys and MIDI controls to actions."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from attrs import Factory, frozen

from dp.state.codec import Longest, Name, Range
from dp.state.hotkeys import DEFAULT_HOTKEYS, Hotkey

MOST_BINDINGS = 512
MidiKind = Literal["cc", "note", "program"]
MidiMode = Literal["toggle", "momentary", "continuous", "note"]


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


@frozen
class MidiStatus:
    inputs: tuple[str, ...] = ()
    problem: str = ""
    learning: MidiLearn | None = None


@frozen
class Controls:
    hotkeys: Annotated[tuple[Hotkey, ...], Longest(MOST_BINDINGS)] = DEFAULT_HOTKEYS
    midi: Annotated[tuple[MidiBinding, ...], Longest(MOST_BINDINGS)] = ()
    programs_choose_slots: bool = False
