"""X11. XInput2's raw events report keys, even while a game has grabbed the keyboard.

dp's own grabs serve only to keep hotkeys from the focused program.
"""

import contextlib
import struct
from collections.abc import Callable, Collection

from Xlib import X, error
from Xlib.display import Display
from Xlib.ext import ge, xinput

from dp.io.controls.keyboard import codes
from dp.io.controls.keyboard.source import Feed, KeyboardError, Sleeper
from dp.state.keys import parts

KEYCODES = {name: code + 8 for code, name in codes.LINUX.items()}  # X counts from 8.
NUM_LOCK = 77
MASKS = {"ctrl": X.ControlMask, "shift": X.ShiftMask, "alt": X.Mod1Mask, "super": X.Mod4Mask}
RAW_KEYCODE = struct.Struct("=6xI")  # After the device and the time.


class X11Keys:
    def __init__(self, keys: Collection[str], feed: Feed) -> None:
        self._feed = feed
        self._names = {KEYCODES[key]: key for key in keys}
        self._displays: list[Display] = []
        self._sleeper = Sleeper()
        try:
            self._raw = self._connect()
            self._select_raw_keys()
        except BaseException:
            self.close()
            raise

    def _connect(self) -> Display:
        try:
            self._displays.append(Display())
        except (error.DisplayError, error.ConnectionClosedError, OSError):
            raise KeyboardError("dp cannot hear the keyboard: the X display does not answer.") from None
        return self._displays[-1]

    def _select_raw_keys(self) -> None:
        if not self._raw.has_extension(xinput.extname):
            raise KeyboardError("dp cannot hear the keyboard: the X server lacks XInput2.")
        # Ask for XInput 2.2. The library's own call asks for 2.0, which gets no events during a grab.
        opcode = self._raw.display.get_extension_major(xinput.extname)
        xinput.XIQueryVersion(display=self._raw.display, opcode=opcode, major_version=2, minor_version=2)
        mask = xinput.RawKeyPressMask | xinput.RawKeyReleaseMask
        self._raw.screen().root.xinput_select_events([(xinput.AllMasterDevices, mask)])
        self._raw.sync()

    def claim(self, combinations: Collection[str], tapped: Callable[[str], object]) -> set[str]:
        grabber = self._connect()  # The server withholds raw events from the client whose grab is active.
        num_lock = sum(1 << bit for bit, keys in enumerate(grabber.get_modifier_mapping()) if NUM_LOCK in keys)
        refusals = {keys: error.CatchError(error.BadAccess) for keys in combinations}
        for keys, refusal in refusals.items():
            modifiers, key = parts(keys)
            mask = sum(MASKS[modifier] for modifier in modifiers)
            for locks in {0, X.LockMask, num_lock, X.LockMask | num_lock}:
                grabber.screen().root.grab_key(
                    KEYCODES[key], mask | locks, False, X.GrabModeAsync, X.GrabModeAsync, onerror=refusal
                )
        grabber.sync()
        return {keys for keys, refusal in refusals.items() if refusal.get_error()}

    def pump(self, timeout_s: float | None) -> None:
        if not any(display.pending_events() for display in self._displays):
            self._sleeper.readable(self._displays, timeout_s)
        for display in self._displays:
            while display.pending_events():
                event = display.next_event()
                if event.type == ge.GenericEventCode:
                    if key := self._names.get(RAW_KEYCODE.unpack_from(event.data)[0]):
                        self._feed(key, event.evtype == xinput.RawKeyPress)
                elif event.type == X.KeyPress:
                    # Release the grab, or every other key would come here while this one is down.
                    display.ungrab_keyboard(X.CurrentTime)
                    display.flush()

    def down_among(self, keys: Collection[str]) -> set[str]:
        bits = int.from_bytes(bytes(self._raw.query_keymap()), "little")
        return {key for key in keys if bits >> KEYCODES[key] & 1}

    def wake(self) -> None:
        self._sleeper.wake()

    def close(self) -> None:
        for display in self._displays:
            with contextlib.suppress(error.ConnectionClosedError, OSError):
                display.screen().root.ungrab_key(X.AnyKey, X.AnyModifier)
                display.sync()  # The next listener must not find our grabs in its way.
                display.close()
        self._sleeper.close()
