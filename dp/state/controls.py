"""Bindings from keys and MIDI controls to actions."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from attrs import Factory, frozen

from dp.state.codec import Longest, Name, Range

MOST_BINDINGS = 512
MidiMode = Literal["toggle", "momentary", "continuous", "note"]


@frozen
class Hotkey:
    keys: Name  # Such as "ctrl+shift+m".
    action: Name
    params: Mapping[Name, Any] = Factory(dict)


@frozen
class MidiBinding:
    message: Literal["cc", "note", "program"]
    number: Annotated[int, Range(0, 127)]
    action: Name
    params: Mapping[Name, Any] = Factory(dict)
    mode: MidiMode = "toggle"
    channel: Annotated[int, Range(0, 16)] = 0  # 0 for any.
    device: Name = ""  # Empty for any.
    soft_takeover: bool = False  # A fader acts only once it has reached the present value.
    feedback: bool = False  # The state is sent back, for lights and motor faders.


@frozen
class Controls:
    hotkeys: Annotated[tuple[Hotkey, ...], Longest(MOST_BINDINGS)] = ()
    midi: Annotated[tuple[MidiBinding, ...], Longest(MOST_BINDINGS)] = ()
