"""Answers the calls to D-Bus objects, which jeepney leaves to its user."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from jeepney import DBusAddress, HeaderFields, Message, new_error, new_method_return, new_signal

Variant = tuple[str, Any]
PROPERTIES, INTROSPECTABLE = "org.freedesktop.DBus.Properties", "org.freedesktop.DBus.Introspectable"


class Method(NamedTuple):
    takes: str  # One signature for each argument, with spaces between.
    gives: str
    run: Callable[..., tuple[Any, ...]]


def _arguments(signatures: str, attributes: str = "") -> str:
    return "".join(f'<arg type="{signature}"{attributes}/>' for signature in signatures.split())


class BusObject(NamedTuple):
    path: str
    interface: str
    properties: Callable[[], Mapping[str, Variant]]
    methods: Mapping[str, Method]
    signals: Mapping[str, str]

    def signal(self, name: str, *body: object) -> Message:
        signature = self.signals[name].replace(" ", "")
        return new_signal(DBusAddress(self.path, interface=self.interface), name, signature or None, body)

    def interfaces(self) -> dict[str, Mapping[str, Method]]:
        return {
            self.interface: self.methods,
            PROPERTIES: {
                "Get": Method("s s", "v", lambda _, name: (self.properties()[name],)),
                "GetAll": Method("s", "a{sv}", lambda _: (dict(self.properties()),)),
            },
            INTROSPECTABLE: {"Introspect": Method("", "s", lambda: (self._description(),))},
        }

    def _description(self) -> str:
        parts = []
        for interface, methods in self.interfaces().items():
            parts.append(f'<interface name="{interface}">')
            for name, method in methods.items():
                arguments = _arguments(method.takes, ' direction="in"') + _arguments(method.gives, ' direction="out"')
                parts.append(f'<method name="{name}">{arguments}</method>')
            if interface == self.interface:
                for name, (signature, _) in self.properties().items():
                    parts.append(f'<property name="{name}" type="{signature}" access="read"/>')
                parts += (f'<signal name="{name}">{_arguments(body)}</signal>' for name, body in self.signals.items())
            parts.append("</interface>")
        return f"<node>{''.join(parts)}</node>"


def _refusal(call: Message, error: str, text: str) -> Message:
    return new_error(call, f"org.freedesktop.DBus.Error.{error}", "s", (text,))


def answer(call: Message, *objects: BusObject) -> Message:
    fields = call.header.fields
    path, member = fields[HeaderFields.path], fields[HeaderFields.member]
    candidates = (
        methods[member]
        for target in objects
        if target.path == path
        for interface, methods in target.interfaces().items()
        if member in methods and fields.get(HeaderFields.interface, interface) == interface
    )
    if not (method := next(candidates, None)):
        return _refusal(call, "UnknownMethod", f"{path} has no method {member}")
    if fields.get(HeaderFields.signature, "") != method.takes.replace(" ", ""):
        return _refusal(call, "InvalidArgs", f"{member} takes ({method.takes})")
    try:
        return new_method_return(call, method.gives.replace(" ", "") or None, method.run(*call.body))
    except KeyError as missing:
        return _refusal(call, "InvalidArgs", f"there is no {missing}")
