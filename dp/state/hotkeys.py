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
class HotkeyStatus:
    problem: str = ""


DEFAULT_HOTKEYS: tuple[Hotkey, ...] = ()
