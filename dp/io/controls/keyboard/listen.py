"""Three ways to listen on any platform: `hotkeys`, `record` and `watch`.

Every callback runs on the listener's thread, and must be quick.
"""

import os
import queue
import sys
from collections.abc import Callable, Collection

from dp.io.controls.keyboard import codes
from dp.io.controls.keyboard.listener import Listener, Lost
from dp.io.controls.keyboard.matching import Matcher, Recorder
from dp.io.controls.keyboard.source import Feed, KeyboardError, KeyCallback, KeySource, NoDisplayError, Shortcut, Source
from dp.io.controls.keyboard.tracker import Tracker
from dp.language import N_
from dp.state.keys import WINDOWS_CODES, parts

KEYS_HERE = frozenset({"win32": codes.WINDOWS, "darwin": codes.MACOS}.get(sys.platform, codes.LINUX).values())
START_S = 10
# Gets the combinations that dp hears, and those that another program has taken.
Started = Callable[[set[str], set[str]], object]


def _desktop() -> str:
    if sys.platform in ("win32", "darwin"):
        return sys.platform
    # Wayland comes first: its X server hears keys only while one of its own windows has the focus.
    if os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland":
        return "wayland"
    return "x11" if os.environ.get("DISPLAY") else ""


def _open_keys(keys: Collection[str], feed: Feed, swallow: bool = False) -> KeySource:
    if sys.platform == "win32":
        from dp.io.controls.keyboard.windows import WindowsKeys

        return WindowsKeys(keys, feed)
    if _desktop() == "darwin":
        from dp.io.controls.keyboard.macos import MacKeys

        return MacKeys(keys, feed, swallow)
    if _desktop() == "x11":
        from dp.io.controls.keyboard.x11 import X11Keys

        return X11Keys(keys, feed)
    from dp.io.controls.keyboard.evdev import EvdevKeys

    return EvdevKeys(keys, feed)


def _open_to_swallow(keys: Collection[str], feed: Feed) -> KeySource:
    return _open_keys(keys, feed, swallow=True)


def hotkeys(shortcuts: Collection[Shortcut], callback: KeyCallback, started: Started, lost: Lost) -> Listener:
    """Calls `callback` as each combination goes down and up. It returns at once, as the desktop may ask the user."""
    usable = [shortcut for shortcut in shortcuts if parts(shortcut.keys)[1] in KEYS_HERE]

    def open_source() -> Source:
        if not _desktop():
            raise NoDisplayError(N_("There is no display, so hotkeys are off."))
        if _desktop() == "wayland":
            from dp.io.controls.keyboard.portal import Portal

            return Portal(usable, callback, started)
        matcher = Matcher(usable, callback)
        tracker = Tracker(_open_to_swallow, matcher.keys, matcher.changed)
        try:
            # A key with no modifier stays with the focused program, or push-to-talk would take a letter away.
            with_modifiers = [shortcut.keys for shortcut in usable if "+" in shortcut.keys]
            taken = tracker.source.claim(with_modifiers, lambda keys: (callback(keys, True), callback(keys, False)))
        except BaseException:
            tracker.close()
            raise
        started({shortcut.keys for shortcut in usable}, taken)
        return tracker

    return Listener(open_source, lost)


def record(hold: bool, callback: Callable[[str], object], started: Callable[[], object], lost: Lost) -> Listener:
    """Calls `callback` with the first combination that the user presses. With `hold`, any single key counts as one."""

    def open_source() -> Source:
        tracker = Tracker(_open_to_swallow, KEYS_HERE, Recorder(hold, callback).changed)
        started()
        return tracker

    return Listener(open_source, lost)


def watch(keys: Collection[str], callback: KeyCallback, lost: Lost = lambda error: None) -> Listener:
    """Calls `callback` as single keys go down and up, whatever the modifiers. The focused program still gets them.

    It blocks until it is listening, or raises KeyboardError. If the listener dies later, keys that are down are
    released before `lost` is called.
    """
    if unknown := sorted(set(keys) - WINDOWS_CODES.keys()):
        raise KeyboardError(f"There is no key {unknown[0]!r}.")
    outcome: queue.SimpleQueue[KeyboardError | None] = queue.SimpleQueue()
    held: set[str] = set()
    listening = False

    def changed(key: str, down: bool, _: Collection[str]) -> bool:
        (held.add if down else held.discard)(key)
        callback(key, down)
        return False

    def open_source() -> Source:
        nonlocal listening
        tracker = Tracker(_open_keys, KEYS_HERE.intersection(keys), changed)
        listening = True
        outcome.put(None)
        return tracker

    def failed(error: KeyboardError) -> None:
        try:
            for key in held:
                callback(key, False)
        finally:
            (lost if listening else outcome.put)(error)

    listener = Listener(open_source, failed)
    try:
        error = outcome.get(timeout=START_S)
    except queue.Empty:
        error = KeyboardError("The desktop does not answer.")
    if error:
        listener.close()
        raise error
    return listener
