"""A connection to the PipeWire server, which keeps a copy of its graph up to date.

libpipewire calls back on a thread of its own. Every call into it is made under that thread's lock.
"""

import contextlib
import ctypes
import functools
import json
import threading
from collections.abc import Callable, Iterator
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_int, c_size_t, c_uint32, c_void_p
from errno import EPIPE
from typing import Any, NamedTuple

from dp.audio.devices.graph import APPLICATION_ID, Graph, Node, Port
from dp.audio.devices.pipewire import library, pods
from dp.audio.devices.pipewire.library import Listener, Properties, dict_of, method, text_of
from dp.state.devices import VIRTUAL_SOURCE

APPLICATION = {"application.name": "dp", "application.id": APPLICATION_ID, "application.icon-name": "dp"}
INTERFACE, INTERFACE_VERSION = "PipeWire:Interface:", 3
CORE_ID, PROPERTIES_CHANGED, NODE_RUNNING, PROPS_PARAM = 0, 1 << 3, 3, 2
ANSWER_S = 3


class _Context(NamedTuple):
    pw: ctypes.CDLL
    loop: int
    context: int


@functools.cache
def _context(realtime: bool) -> _Context | None:
    """Returns libpipewire's loop and context, or None if they cannot be made. They outlive restarts of the server."""
    if not (pw := library.load()):
        return None
    # Until 1.4, only client-rt.conf asks for real-time priority.
    is_old = library.version_of(text_of(pw.pw_get_library_version())) < (1, 3, 81)
    config = {"config.name": "client-rt.conf"} if realtime and is_old else {"module.rt": realtime}
    loop = pw.pw_thread_loop_new(b"dp-pipewire", None)
    properties = library.new_properties(pw, {**APPLICATION, **config})
    context = loop and pw.pw_context_new(pw.pw_thread_loop_get_loop(loop), properties, 0)
    return _Context(pw, loop, context) if context and pw.pw_thread_loop_start(loop) >= 0 else None


def connect(on_change: Callable[[], None], realtime: bool = False) -> "Connection | None":
    """Returns a connection, or None if no server is running. The graph arrives later: wait on `Connection.ready`."""
    connection = Connection(context, on_change) if (context := _context(realtime)) else None
    return connection if connection and connection.core else None


class Connection:
    def __init__(self, context: _Context, on_change: Callable[[], None]) -> None:
        self.pw, self._loop, self._on_change = context.pw, context.loop, on_change
        self.version = ""
        self.ready = threading.Event()  # Set once the whole graph has arrived.
        self.lost = False
        self._nodes: dict[int, Node] = {}
        self._ports: dict[int, Port] = {}
        self._links: dict[int, tuple[int, int]] = {}
        self._defaults: dict[str, str] = {}
        self._graph: Graph | None = None
        self._bound: dict[int, tuple[int, Listener]] = {}
        self._after_sync: dict[int, Callable[[], None]] = {}
        self.before_closing: list[Callable[[], None]] = []  # Closes filters before libpipewire can free them.
        with self.locked():
            self.core: int = self.pw.pw_context_connect(context.context, None, 0)
            if self.core:
                self._listen()

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        self.pw.pw_thread_loop_lock(self._loop)
        try:
            yield
        finally:
            self.pw.pw_thread_loop_unlock(self._loop)

    @property
    def graph(self) -> Graph:
        """The server's graph. It stays the same object until something changes, so callers compare it with `is`."""
        if graph := self._graph:
            return graph
        with self.locked():
            links = frozenset(self._links.values())
            self._graph = graph = Graph(dict(self._nodes), dict(self._ports), links, dict(self._defaults))
        return graph

    def properties(self, values: Properties) -> int:
        return library.new_properties(self.pw, values)

    def create(self, factory: str, interface: str, values: Properties) -> int:
        """Creates an object on the server and returns its proxy. Without object.linger, `release` destroys it."""
        with self.locked():
            create = method(self.core, 7, c_void_p, c_char_p, c_char_p, c_uint32, c_void_p, c_size_t)
            properties = self.properties(values)
            proxy: int = create(factory.encode(), (INTERFACE + interface).encode(), INTERFACE_VERSION, properties, 0)
            self.pw.pw_properties_free(properties)
        return proxy

    def release(self, proxy: int) -> None:
        with self.locked():
            if proxy and self.core:
                self.pw.pw_proxy_destroy(proxy)

    def destroy(self, id: int) -> None:
        with self.locked():
            method(self._registry, 3, c_int, c_uint32)(id)

    def roundtrip(self) -> bool:
        """Waits until the graph shows all that was asked so far. False if the server does not answer."""
        answered = threading.Event()
        with self.locked():
            self._when_settled(answered.set)
        return not self.lost and answered.wait(ANSWER_S) and not self.lost

    def close(self) -> None:
        for close_dependant in self.before_closing.copy():
            close_dependant()
        with self.locked():
            if self.core:
                self.pw.pw_core_disconnect(self.core)
            self.core, self.lost = 0, True

    def _listen(self) -> None:
        self._core_listener = self._add_listener(
            self.core,
            {
                1: CFUNCTYPE(None, c_void_p, POINTER(library.CoreInfo))(self._on_info),
                2: CFUNCTYPE(None, c_void_p, c_uint32, c_int)(self._on_done),
                4: CFUNCTYPE(None, c_void_p, c_uint32, c_int, c_int, c_char_p)(self._on_error),
            },
        )
        self._registry: int = method(self.core, 6, c_void_p, c_uint32, c_size_t)(INTERFACE_VERSION, 0)
        on_global = CFUNCTYPE(None, c_void_p, c_uint32, c_uint32, c_char_p, c_uint32, POINTER(library.SpaDict))
        self._registry_listener = self._add_listener(
            self._registry, {1: on_global(self._on_global), 2: CFUNCTYPE(None, c_void_p, c_uint32)(self._on_removed)}
        )
        self._when_settled(self._become_ready)

    def _add_listener(self, proxy: int, callbacks: dict[int, Any]) -> Listener:
        listener = Listener(callbacks)
        self.pw.pw_proxy_add_object_listener(proxy, listener.hook, listener.events, None)
        return listener

    def _when_settled(self, then: Callable[[], None]) -> None:
        """Calls `then` when the graph is current, after two round trips: one for new objects, one for their details."""

        def sync(callback: Callable[[], None]) -> None:
            self._after_sync[method(self.core, 3, c_int, c_uint32, c_int)(CORE_ID, 0)] = callback

        if not self.lost:
            sync(lambda: sync(then))

    def _become_ready(self) -> None:
        self.ready.set()
        self._on_change()

    def _changed(self) -> None:
        was_read, self._graph = self._graph is not None, None
        if was_read:  # One wake-up serves a whole burst of changes.
            self._on_change()

    def _on_info(self, _: object, info: Any) -> None:
        self.version = text_of(info.contents.version)

    def _on_done(self, _: object, id: int, sequence: int) -> None:
        if id == CORE_ID and (callback := self._after_sync.pop(sequence, None)):
            callback()

    def _on_error(self, _: object, id: int, sequence: int, result: int, message: bytes) -> None:
        if id == CORE_ID and result == -EPIPE:
            self.lost = True
            for table in (self._nodes, self._ports, self._links):
                table.clear()
            self._changed()

    def _on_global(self, _: object, id: int, permissions: int, interface: bytes, version: int, props: Any) -> None:
        kind, values = text_of(interface).removeprefix(INTERFACE), dict_of(props)
        if kind == "Node":
            self._follow_node(id, interface, with_mute=values.get("node.name") == VIRTUAL_SOURCE)
        elif kind == "Metadata" and values.get("metadata.name") == "default":
            on_property = CFUNCTYPE(c_int, c_void_p, c_uint32, c_char_p, c_char_p, c_char_p)
            self._bind(id, interface, {1: on_property(self._on_metadata)})
        elif kind == "Port" and values.get("format.dsp", "").endswith("audio"):
            self._ports[id] = Port(
                id,
                int(values["node.id"]),
                values.get("port.direction") == "out",
                int(values.get("port.id", id)),
                values.get("port.name", ""),
                values.get("audio.channel", ""),
                values.get("port.monitor") == "true",
                values.get("object.serial", ""),
            )
            self._changed()
        elif kind == "Link":
            self._links[id] = int(values["link.output.port"]), int(values["link.input.port"])
            self._changed()

    def _follow_node(self, id: int, interface: bytes, with_mute: bool) -> None:
        """Binds a node, since the registry carries only a few of its properties."""
        on_info = CFUNCTYPE(None, c_void_p, POINTER(library.NodeInfo))
        on_param = CFUNCTYPE(None, c_void_p, c_int, c_uint32, c_uint32, c_uint32, c_void_p)
        callbacks = {1: on_info(lambda _, info: self._on_node(id, info.contents))}
        if with_mute:
            callbacks[2] = on_param(lambda *arguments: self._on_props(id, arguments[-1]))
        self._bind(id, interface, callbacks)
        if with_mute and id in self._bound:
            subscribe = method(self._bound[id][0], 2, c_int, POINTER(c_uint32), c_uint32)
            subscribe((c_uint32 * 1)(PROPS_PARAM), 1)

    def _bind(self, id: int, interface: bytes, callbacks: dict[int, Any]) -> None:
        bind = method(self._registry, 2, c_void_p, c_uint32, c_char_p, c_uint32, c_size_t)
        if proxy := bind(id, interface, INTERFACE_VERSION, 0):
            self._bound[id] = proxy, self._add_listener(proxy, callbacks)

    def _on_removed(self, _: object, id: int) -> None:
        if bound := self._bound.pop(id, None):
            self.pw.pw_proxy_destroy(bound[0])
        if self._nodes.pop(id, None) or self._ports.pop(id, None) or self._links.pop(id, None):
            self._changed()

    def _on_node(self, id: int, info: library.NodeInfo) -> None:
        old = self._nodes.get(id)
        properties = dict_of(info.props) if info.change_mask & PROPERTIES_CHANGED or not old else old.properties
        if (node := Node(id, properties, info.state == NODE_RUNNING, bool(old and old.muted))) != old:
            self._nodes[id] = node
            self._changed()

    def _on_props(self, id: int, pod: int | None) -> None:
        muted, node = pods.boolean_in(pod, pods.MUTE) if pod else None, self._nodes.get(id)
        if node and muted is not None and muted != node.muted:
            self._nodes[id] = node._replace(muted=muted)
            self._changed()

    def _on_metadata(self, _: object, subject: int, key: bytes | None, type: bytes, value: bytes | None) -> int:
        prefix, _, role = text_of(key).rpartition(".")
        if subject == CORE_ID and prefix == "default.audio":
            try:
                self._defaults[role] = str(json.loads(text_of(value))["name"])
            except (ValueError, LookupError, TypeError):
                self._defaults.pop(role, None)
            self._changed()
        return 0
