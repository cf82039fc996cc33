"""macOS, through a Quartz event tap."""

import ctypes
from collections.abc import Callable, Collection
from ctypes import c_bool, c_double, c_int32, c_int64, c_long, c_uint16, c_uint32, c_uint64, c_void_p
from typing import Any

from dp.io.controls.keyboard import codes
from dp.io.controls.keyboard.source import Feed, KeyboardError
from dp.language import N_

SESSION_TAP, HEAD_INSERT, ACTIVE, LISTEN_ONLY = 1, 0, 0, 1
KEY_DOWN, KEY_UP, FLAGS_CHANGED = 10, 11, 12
TAP_DISABLED = (0xFFFFFFFE, 0xFFFFFFFF)  # By a timeout, or by the user's input.
KEYCODE_FIELD = 9
HARDWARE_STATE, RUN_FINISHED, FOREVER_S = 1, 1, 1e9
# A modifier key has no down or up, only a bit of its own among the flags.
MODIFIER_FLAGS = {
    "leftctrl": 0x01,
    "leftshift": 0x02,
    "rightshift": 0x04,
    "leftsuper": 0x08,
    "rightsuper": 0x10,
    "leftalt": 0x20,
    "rightalt": 0x40,
    "rightctrl": 0x2000,
}
KEYCODES = {name: code for code, name in codes.MACOS.items()}
NO_PERMISSION = N_(
    "macOS does not let dp hear the keyboard. In System Settings, open Privacy & Security, then {pane}, "
    "and switch on the program that starts dp, such as Terminal. Restart that program if nothing changes."
)

TapCallback = ctypes.CFUNCTYPE(c_void_p, c_void_p, c_uint32, c_void_p, c_void_p)
quartz = ctypes.CDLL("/System/Library/Frameworks/ApplicationServices.framework/ApplicationServices")
core = ctypes.CDLL("/System/Library/Frameworks/CoreFoundation.framework/CoreFoundation")
DEFAULT_MODE = c_void_p.in_dll(core, "kCFRunLoopDefaultMode")


def _declare(function: Any, result: Any, *arguments: Any) -> None:
    function.restype, function.argtypes = result, arguments


_declare(quartz.AXIsProcessTrusted, c_bool)
_declare(quartz.CGPreflightListenEventAccess, c_bool)
_declare(quartz.CGRequestListenEventAccess, c_bool)
_declare(quartz.CGEventTapCreate, c_void_p, c_uint32, c_uint32, c_uint32, c_uint64, TapCallback, c_void_p)
_declare(quartz.CGEventTapEnable, None, c_void_p, c_bool)
_declare(quartz.CGEventGetIntegerValueField, c_int64, c_void_p, c_uint32)
_declare(quartz.CGEventGetFlags, c_uint64, c_void_p)
_declare(quartz.CGEventSourceKeyState, c_bool, c_int32, c_uint16)
_declare(quartz.CGEventSourceFlagsState, c_uint64, c_int32)
_declare(core.CFMachPortCreateRunLoopSource, c_void_p, c_void_p, c_void_p, c_long)
_declare(core.CFMachPortInvalidate, None, c_void_p)
_declare(core.CFRunLoopGetCurrent, c_void_p)
_declare(core.CFRunLoopAddSource, None, c_void_p, c_void_p, c_void_p)
_declare(core.CFRunLoopRunInMode, c_int32, c_void_p, c_double, c_bool)
_declare(core.CFRunLoopStop, None, c_void_p)
_declare(core.CFRelease, None, c_void_p)


class MacKeys:
    def __init__(self, keys: Collection[str], feed: Feed, swallow: bool) -> None:
        self._feed, self._swallow = feed, swallow
        self._names = {KEYCODES[key]: key for key in keys}
        self._failure: Exception | None = None
        self._woken = False
        self._callback = TapCallback(self._on_event)
        # Without the permission a tap may still be made, and then hears only modifiers.
        if swallow:
            allowed = quartz.AXIsProcessTrusted()
        else:
            allowed = quartz.CGPreflightListenEventAccess() or quartz.CGRequestListenEventAccess()
        mask, options = 1 << KEY_DOWN | 1 << KEY_UP | 1 << FLAGS_CHANGED, ACTIVE if swallow else LISTEN_ONLY
        self._tap = allowed and quartz.CGEventTapCreate(SESSION_TAP, HEAD_INSERT, options, mask, self._callback, None)
        if not self._tap:
            raise KeyboardError(NO_PERMISSION.format(pane="Accessibility" if swallow else "Input Monitoring"))
        self._loop = core.CFRunLoopGetCurrent()
        self._source = core.CFMachPortCreateRunLoopSource(None, self._tap, 0)
        core.CFRunLoopAddSource(self._loop, self._source, DEFAULT_MODE)

    def _on_event(self, _proxy: int, kind: int, event: int, _data: int) -> int | None:
        try:
            return None if self._pass_on(kind, event) and self._swallow else event
        except Exception as error:  # ctypes would swallow the exception, and the key event with it.
            self._failure = error
            return event

    def _pass_on(self, kind: int, event: int) -> bool:
        if kind in TAP_DISABLED:
            quartz.CGEventTapEnable(self._tap, True)
            return False
        key = self._names.get(quartz.CGEventGetIntegerValueField(event, KEYCODE_FIELD))
        if key is None:
            return False
        if key in MODIFIER_FLAGS:
            self._feed(key, bool(quartz.CGEventGetFlags(event) & MODIFIER_FLAGS[key]))
            return False
        return kind != FLAGS_CHANGED and self._feed(key, kind == KEY_DOWN)

    def claim(self, combinations: Collection[str], tapped: Callable[[str], object]) -> set[str]:
        """Claims nothing: the event tap withholds hotkeys itself, and macOS does not report conflicts."""
        return set()

    def pump(self, timeout_s: float | None) -> None:
        ending = core.CFRunLoopRunInMode(DEFAULT_MODE, timeout_s or FOREVER_S, True)
        if self._failure:
            raise self._failure
        if ending == RUN_FINISHED and not self._woken:
            raise KeyboardError("macOS took the keyboard away from dp.")

    def down_among(self, keys: Collection[str]) -> set[str]:
        flags = quartz.CGEventSourceFlagsState(HARDWARE_STATE)
        return {
            key
            for key in keys
            if flags & MODIFIER_FLAGS.get(key, 0) or quartz.CGEventSourceKeyState(HARDWARE_STATE, KEYCODES[key])
        }

    def wake(self) -> None:
        self._woken = True
        core.CFMachPortInvalidate(self._tap)  # Ends the loop even if it is not running and misses the stop.
        core.CFRunLoopStop(self._loop)

    def close(self) -> None:
        core.CFMachPortInvalidate(self._tap)
        core.CFRelease(self._source)
        core.CFRelease(self._tap)
