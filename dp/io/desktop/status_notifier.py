"""The tray icon on Linux: a StatusNotifierItem on the session bus. Its thread sleeps until it is called."""

import contextlib
import html
import logging
import threading
from collections.abc import Callable

from jeepney import (
    DBusAddress,
    DBusErrorResponse,
    MatchRule,
    MessageFlag,
    MessageType,
    Properties,
    message_bus,
    new_method_call,
)
from jeepney.io.common import RouterClosed
from jeepney.io.threading import DBusConnection, DBusRouter, ReceiveStopped, open_dbus_connection
from jeepney.wrappers import unwrap_msg

from dp.io.desktop import dbus_menu
from dp.io.desktop.bus_object import BusObject, Method, Variant, answer
from dp.io.desktop.face import SHOW, Face, Icon, Item
from dp.io.desktop.picture import argb

log = logging.getLogger("dp.window")
WATCHER_NAME = "org.kde.StatusNotifierWatcher"
WATCHER = DBusAddress("/StatusNotifierWatcher", WATCHER_NAME, WATCHER_NAME)
WATCHER_CHANGED = MatchRule(type="signal", sender=message_bus.bus_name, member="NameOwnerChanged")
WATCHER_CHANGED.add_arg_condition(0, WATCHER_NAME)
SIZES, TIMEOUT_S = (16, 22, 32, 48), 3
# jeepney has several ways to say that the bus's address is missing or is of a kind that it cannot use.
NO_TRAY = (OSError, KeyError, ValueError, RuntimeError, DBusErrorResponse, RouterClosed)


class StatusNotifier:
    def __init__(self, bus: DBusConnection, choose: Callable[[Item], None]) -> None:
        self._bus, self._choose, self._face = bus, choose, Face()
        self._menu = dbus_menu.DbusMenu(choose)
        methods = {
            "Activate": Method("i i", "", self._activate),
            "SecondaryActivate": Method("i i", "", self._activate),
            "Scroll": Method("i s", "", lambda *_: ()),  # A stray wheel must not change what others hear.
        }
        signals = dict.fromkeys(("NewIcon", "NewToolTip"), "")
        self._item = BusObject("/StatusNotifierItem", "org.kde.StatusNotifierItem", self._properties, methods, signals)
        self._thread = threading.Thread(target=self._serve, name="tray", daemon=True)
        self._thread.start()

    def display(self, face: Face) -> None:
        before, self._face = self._face, face
        signals = self._menu.replace(face.menu)
        if face.condition != before.condition:
            signals.append(self._item.signal("NewIcon"))
        if (face.title, face.detail) != (before.title, before.detail):
            signals.append(self._item.signal("NewToolTip"))
        with contextlib.suppress(OSError):  # The bus has gone.
            for signal in signals:
                self._bus.send(signal)

    def close(self) -> None:
        """Removes the icon: the tray drops an item when its D-Bus connection ends."""
        self._bus.interrupt()
        self._thread.join(TIMEOUT_S)
        self._bus.close()

    def _activate(self, *_: int) -> tuple[()]:
        self._choose(SHOW)
        return ()

    def _properties(self) -> dict[str, Variant]:
        face = self._face
        return {
            "Category": ("s", "ApplicationStatus"),
            "Id": ("s", "dp"),
            "Title": ("s", "dp"),
            "Status": ("s", "Active"),
            "WindowId": ("i", 0),
            "IconName": ("s", ""),
            "IconPixmap": ("a(iiay)", [(size, size, argb(face.condition, size)) for size in SIZES]),
            # Hosts read the last field as markup.
            "ToolTip": ("(sa(iiay)ss)", ("", [], face.title, html.escape(face.detail, quote=False))),
            "ItemIsMenu": ("b", False),
            "Menu": ("o", dbus_menu.PATH),
        }

    def _register(self) -> None:
        """Registers the icon without waiting for the reply, since the watcher may first ask for its properties."""
        self._bus.send(new_method_call(WATCHER, "RegisterStatusNotifierItem", "s", (self._bus.unique_name,)))

    def _serve(self) -> None:
        with contextlib.suppress(ReceiveStopped, OSError):
            self._register()
            while True:
                message = self._bus.receive()
                if message.header.message_type == MessageType.method_call:
                    reply = answer(message, self._item, self._menu.object)
                    if not message.header.flags & MessageFlag.no_reply_expected:
                        self._bus.send(reply)
                elif message.header.message_type == MessageType.error:
                    log.warning("The tray refused dp's icon: %s", DBusErrorResponse(message))
                elif WATCHER_CHANGED.matches(message) and message.body[2]:
                    self._register()  # The panel was restarted.


def open_icon(choose: Callable[[Item], None]) -> Icon | None:
    with contextlib.ExitStack() as undo:
        try:
            bus = undo.enter_context(open_dbus_connection(auth_timeout=TIMEOUT_S))
            with DBusRouter(bus) as router:
                unwrap_msg(router.send_and_get_reply(message_bus.AddMatch(WATCHER_CHANGED), timeout=TIMEOUT_S))
                question = Properties(WATCHER).get("IsStatusNotifierHostRegistered")
                ((_, has_host),) = unwrap_msg(router.send_and_get_reply(question, timeout=TIMEOUT_S))
        except NO_TRAY as error:
            log.info("There is no tray: %r", error)
            return None
        if not has_host:
            return None
        undo.pop_all()
    return StatusNotifier(bus, choose)
