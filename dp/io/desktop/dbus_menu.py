"""The tray's menu, as com.canonical.dbusmenu. The root has the id 0, and the items count from 1."""

from collections.abc import Callable, Sequence
from typing import Any

from jeepney import Message

from dp.io.desktop.bus_object import BusObject, Method, Variant
from dp.io.desktop.face import Face, Item

PATH, ROOT = "/MenuBar", 0
PROPERTIES: dict[str, Variant] = {
    "Version": ("u", 3),
    "TextDirection": ("s", "ltr"),
    "Status": ("s", "normal"),
    "IconThemePath": ("as", []),
}


def _describe(item: Item) -> dict[str, Variant]:
    if item.kind == "separator":
        return {"type": ("s", "separator")}
    # A single underscore marks an access key.
    described: dict[str, Variant] = {"label": ("s", item.label.replace("_", "__")), "enabled": ("b", item.enabled)}
    if item.kind != "plain":
        described |= {"toggle-type": ("s", item.kind), "toggle-state": ("i", int(item.checked))}
    return described


class DbusMenu:
    def __init__(self, choose: Callable[[Item], None]) -> None:
        self._choose, self._items, self._revision = choose, dict(enumerate(Face().menu, 1)), 1
        methods = {
            "GetLayout": Method("i i as", "u (ia{sv}av)", lambda *asked: (self._revision, self._layout(*asked))),
            "GetGroupProperties": Method("ai as", "a(ia{sv})", lambda ids, names: (self._group(ids, names),)),
            "GetProperty": Method("i s", "v", lambda id, name: (self._properties(id)[name],)),
            "Event": Method("i s v u", "", self._event),
            "EventGroup": Method("a(isvu)", "ai", self._events),
            "AboutToShow": Method("i", "b", lambda _: (False,)),
            "AboutToShowGroup": Method("ai", "ai ai", lambda ids: ([], [id for id in ids if not self._has(id)])),
        }
        signals = {"LayoutUpdated": "u i", "ItemsPropertiesUpdated": "a(ia{sv}) a(ias)"}
        self.object = BusObject(PATH, "com.canonical.dbusmenu", lambda: PROPERTIES, methods, signals)

    def replace(self, menu: Sequence[Item]) -> list[Message]:
        """Replaces the menu's items, and returns the D-Bus signals that announce the change."""
        before, self._items = self._items, dict(enumerate(menu, 1))
        signals = []
        if len(before) != len(menu):
            self._revision += 1
            signals.append(self.object.signal("LayoutUpdated", self._revision, ROOT))
        if changed := [id for id, item in self._items.items() if before.get(id, item) != item]:
            signals.append(self.object.signal("ItemsPropertiesUpdated", self._group(changed, ()), []))
        return signals

    def _has(self, id: int) -> bool:
        return id == ROOT or id in self._items

    def _properties(self, id: int, names: Sequence[str] = ()) -> dict[str, Variant]:
        described = {"children-display": ("s", "submenu")} if id == ROOT else _describe(self._items[id])
        return {name: value for name, value in described.items() if not names or name in names}

    def _group(self, ids: Sequence[int], names: Sequence[str]) -> list[tuple[int, dict[str, Variant]]]:
        return [(id, self._properties(id, names)) for id in ids or (ROOT, *self._items) if self._has(id)]

    def _layout(self, id: int, depth: int, names: Sequence[str]) -> tuple[int, dict[str, Variant], list[Variant]]:
        children = list(self._items) if id == ROOT and depth else []
        return id, self._properties(id, names), [("(ia{sv}av)", self._layout(child, 0, names)) for child in children]

    def _event(self, id: int, what: str, *_: object) -> tuple[()]:
        if what == "clicked" and id != ROOT:
            self._choose(self._items[id])
        return ()

    def _events(self, events: Sequence[tuple[Any, ...]]) -> tuple[list[int]]:
        for event in events:
            if self._has(event[0]):
                self._event(*event)
        return ([id for id, *_ in events if not self._has(id)],)
