"""A stand-in for a desktop's panel: a StatusNotifierWatcher, and the calls that a host makes."""

import contextlib
import queue
import threading

from jeepney import DBusAddress, HeaderFields, MatchRule, Properties, message_bus, new_method_call, new_method_return
from jeepney.io.threading import open_dbus_router
from jeepney.wrappers import unwrap_msg


class Panel(contextlib.ExitStack):
    def __init__(self, address, has_host=True):
        super().__init__()
        self.items, self._has_host, self._signals = [], has_host, queue.Queue()
        self._router = self.enter_context(open_dbus_router(address))
        calls = queue.Queue()
        self.enter_context(self._router.filter(MatchRule(type="method_call"), queue=calls))
        for interface in ("org.kde.StatusNotifierItem", "com.canonical.dbusmenu"):
            rule = MatchRule(type="signal", interface=interface)
            self.enter_context(self._router.filter(rule, queue=self._signals))
            self.ask(message_bus.AddMatch(rule))
        thread = threading.Thread(target=self._watch, args=[calls])
        thread.start()
        self.callback(thread.join)
        self.callback(calls.put, None)
        self.ask(message_bus.RequestName("org.kde.StatusNotifierWatcher"))

    def _watch(self, calls):
        for call in iter(calls.get, None):
            if call.header.fields[HeaderFields.member] == "RegisterStatusNotifierItem":
                self._router.send(new_method_return(call))
                self.items.append(call.body[0])
            else:
                self._router.send(new_method_return(call, "v", (("b", self._has_host),)))

    def ask(self, message):
        return unwrap_msg(self._router.send_and_get_reply(message, timeout=20))

    def item(self, interface="org.kde.StatusNotifierItem"):
        return DBusAddress("/StatusNotifierItem", self.items[-1], interface)

    def properties(self):
        return {name: value for name, (_, value) in self.ask(Properties(self.item()).get_all())[0].items()}

    def call_menu(self, method, signature, *body):
        menu = DBusAddress(self.properties()["Menu"], self.items[-1], "com.canonical.dbusmenu")
        return self.ask(new_method_call(menu, method, signature, body))

    def menu(self):
        _, (_, _, children) = self.call_menu("GetLayout", "iias", 0, -1, [])
        rows = ({"id": id} | {name: value for name, (_, value) in row.items()} for _, (id, row, _) in children)
        return {row["label"]: row for row in rows if "label" in row}

    def click(self, label):
        self.call_menu("Event", "isvu", self.menu()[label]["id"], "clicked", ("s", ""), 0)

    def take_signals(self):
        self.properties()  # Whatever was sent before its reply has arrived.
        return [self._signals.get().header.fields[HeaderFields.member] for _ in range(self._signals.qsize())]
