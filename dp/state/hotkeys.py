"""Bindings from keys to actions."""

from collections.abc import Mapping
from typing import Any

from attrs import Factory, frozen

from dp.state.codec import Name


@frozen
class Hotkey:
    keys: Name  # Such as "ctrl+shift+m".
    action: Name
    params: Mapping[Name, Any] = Factory(dict)
    hold: bool = False  # The action lasts while the keys are down.


@frozen
class HotkeyRecording:
    """A hotkey being recorded: its action is chosen, and dp waits for the user to press its keys."""

    action: str
    params: Mapping[str, Any]
    hold: bool
    index: int | None
    since: float


@frozen
class HotkeyStatus:
    problem: str = ""  # Why no hotkey works.
    active: tuple[str, ...] = ()  # The combinations that dp hears now.
    taken: tuple[str, ...] = ()  # The combinations that another program has, or the desktop refused.
    recording: HotkeyRecording | None = None
    awaiting_keys: bool = False  # The recording has begun to listen.


DEFAULT_HOTKEYS: tuple[Hotkey, ...] = (
    Hotkey("ctrl+shift+m", "panic_mute"),
    Hotkey("ctrl+shift+0", "master_bypass"),
    *(Hotkey(f"ctrl+shift+{index + 1}", "plugin_bypass", {"index": index}) for index in range(3)),
    Hotkey("ctrl+shift+f6", "input_mute_toggle"),
    Hotkey("ctrl+shift+h", "monitor_toggle"),
    *(Hotkey(f"ctrl+shift+f{slot + 1}", "switch_preset_slot", {"slot": slot}) for slot in range(5)),
)
