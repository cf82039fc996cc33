"""Wayland, through the desktop's GlobalShortcuts portal. The desktop owns the keys, and dp only suggests them."""

import contextlib
import time
from collections import deque
from collections.abc import Callable, Collection
from typing import Any

from jeepney import DBusAddress, HeaderFields, MatchRule, Message, MessageType, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection

from dp.io.controls.keyboard.source import DeclinedError, KeyboardError, KeyCallback, Shortcut, Sleeper
from dp.io.desktop import launcher
from dp.language import N_
from dp.state.keys import parts

NAME, PATH = "org.freedesktop.portal.Desktop", "/org/freedesktop/portal/desktop"
SHORTCUTS = DBusAddress(PATH, NAME, "org.freedesktop.portal.GlobalShortcuts")
REGISTRY = DBusAddress(PATH, NAME, "org.freedesktop.host.portal.Registry")
ANSWER_S = 10
REGISTER_TRIES, REGISTER_PAUSE_S = 10, 0.3
FAILED = "org.freedesktop.portal.Error.Failed"
INSTEAD = (
    "In its keyboard settings, bind a key to the command `dp ctl panic_mute`. "
    "Any other action works the same way, and `dp ctl` lists them."
)
NO_PORTAL = f"This Wayland desktop offers no global shortcuts, so dp's hotkeys are off. {INSTEAD}"

TRIGGER_MODIFIERS = {"ctrl": "CTRL", "alt": "ALT", "shift": "SHIFT", "super": "LOGO"}
KEYSYMS = {
    **{f"f{number}": f"F{number}" for number in range(1, 25)},
    **{f"numpad{digit}": f"KP_{digit}" for digit in range(10)},
    **{key: f"KP_{key.title()}" for key in ("multiply", "add", "subtract", "decimal", "divide")},
    **{key: key.title() for key in ("tab", "pause", "escape", "end", "home", "insert", "delete", "menu")},
    **{key: key.title() for key in ("left", "up", "right", "down")},
    **{
        side + key: f"{symbol}_{side[0].upper()}"
        for side in ("left", "right")
        for key, symbol in (("ctrl", "Control"), ("alt", "Alt"), ("shift", "Shift"), ("super", "Super"))
    },
    "backspace": "BackSpace",
    "enter": "Return",
    "pageup": "Page_Up",
    "pagedown": "Page_Down",
    "scrolllock": "Scroll_Lock",
    "capslock": "Caps_Lock",
    "printscreen": "Print",
    "quote": "apostrophe",
}


def _offer(shortcut: Shortcut) -> tuple[str, dict[str, tuple[str, str]]]:
    modifiers, key = parts(shortcut.keys)
    trigger = "+".join([*(word for own, word in TRIGGER_MODIFIERS.items() if own in modifiers), KEYSYMS.get(key, key)])
    return shortcut.keys, {"description": ("s", shortcut.description), "preferred_trigger": ("s", trigger)}


class Portal:
    """A Source of hotkey events from the portal. Its session ends with its D-Bus connection, and binds only once."""

    def __init__(
        self, shortcuts: Collection[Shortcut], callback: KeyCallback, started: Callable[[set[str], set[str]], object]
    ) -> None:
        self._shortcuts, self._callback, self._started = shortcuts, callback, started
        self._session = self._owner = ""
        self._down: set[str] = set()
        self._signals: deque[Message] = deque()
        try:
            self._bus = open_dbus_connection()
        except (KeyError, OSError, ValueError, RuntimeError):
            raise KeyboardError(NO_PORTAL) from None
        self._sleeper = Sleeper()
        try:
            self._ask_for_session()
        except BaseException:
            self.close()
            raise

    def _ask_for_session(self) -> None:
        self._bus.filter(MatchRule(type="signal"), queue=self._signals)
        restarts = MatchRule(type="signal", sender=message_bus.bus_name, member="NameOwnerChanged")
        restarts.add_arg_condition(0, NAME)
        for rule in (MatchRule(type="signal", sender=NAME), restarts):
            self._call(message_bus.AddMatch(rule))
        self._register()
        options = {"handle_token": ("s", "create"), "session_handle_token": ("s", "dp")}
        reply = self._call(new_method_call(SHORTCUTS, "CreateSession", "a{sv}", (options,)))
        self._owner, self._request = reply.header.fields[HeaderFields.sender], reply.body[0]

    def _register(self) -> None:
        """Registers dp's application id, which the portal needs from 1.21 and accepts only if it has a desktop file.

        It retries, since the portal takes a moment to notice a new file. Older portals have no registry, and need none.
        """
        launcher.install()
        for _ in range(REGISTER_TRIES):
            reply = self._ask(new_method_call(REGISTRY, "Register", "sa{sv}", (launcher.APP_ID, {})))
            if reply.header.fields.get(HeaderFields.error_name) != FAILED:
                return
            time.sleep(REGISTER_PAUSE_S)

    def _ask(self, message: Message) -> Message:
        try:
            return self._bus.send_and_get_reply(message, timeout=ANSWER_S)
        except TimeoutError:
            raise KeyboardError(NO_PORTAL) from None

    def _call(self, message: Message) -> Message:
        reply = self._ask(message)
        if reply.header.message_type == MessageType.error:
            raise KeyboardError(NO_PORTAL)
        return reply

    def pump(self, timeout_s: float | None) -> None:
        with contextlib.suppress(TimeoutError):
            while not self._signals:
                self._bus.recv_messages(timeout=0)
        if self._signals:
            self._handle(self._signals.popleft())
        else:
            self._sleeper.readable([self._bus.sock], timeout_s)

    def _handle(self, signal: Message) -> None:
        fields, body = signal.header.fields, signal.body
        sender, member, path = (fields.get(f) for f in (HeaderFields.sender, HeaderFields.member, HeaderFields.path))
        if (sender, member) == (message_bus.bus_name, "NameOwnerChanged") and body[1] == self._owner:
            raise KeyboardError("Hotkeys are off until the desktop's portal is back.")
        if sender != self._owner:
            return
        if (member, path) == ("Response", self._request):
            self._answered(*body)
        elif (member, path) == ("Closed", self._session):
            raise KeyboardError("The desktop ended dp's hotkeys. dp will ask for them again.")
        elif member in ("Activated", "Deactivated") and body[0] == self._session:
            keys, down = body[1], member == "Activated"
            if down != (keys in self._down):
                self._down ^= {keys}
                self._callback(keys, down)

    def _answered(self, refusal: int, results: dict[str, Any]) -> None:
        if refusal:
            raise DeclinedError(N_(f"The desktop did not allow dp's hotkeys. {INSTEAD}"))
        if self._session:
            bound = {keys for keys, _ in results.get("shortcuts", ("", []))[1]}
            wanted = {shortcut.keys for shortcut in self._shortcuts}
            self._started(wanted & bound, wanted - bound)
            return
        self._session = results["session_handle"][1]
        body = (self._session, list(map(_offer, self._shortcuts)), "", {"handle_token": ("s", "bind")})
        self._request = self._call(new_method_call(SHORTCUTS, "BindShortcuts", "oa(sa{sv})sa{sv}", body)).body[0]

    def wake(self) -> None:
        self._sleeper.wake()

    def close(self) -> None:
        self._bus.close()
        self._sleeper.close()
