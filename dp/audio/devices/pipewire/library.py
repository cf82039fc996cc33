"""libpipewire's binary interface. It is loaded at run time, so that dp needs neither it nor its headers."""

import ctypes
import functools
from collections.abc import Callable, Mapping
from ctypes import CFUNCTYPE, POINTER, Structure, c_char_p, c_float, c_int, c_size_t, c_uint32, c_uint64, c_void_p
from typing import Any

INPUT, OUTPUT = 0, 1  # pw_direction
Properties = Mapping[str, object]

_SIGNATURES: dict[str, tuple[Any, ...]] = {  # The result, and then the arguments.
    "init": (None, c_void_p, c_void_p),
    "get_library_version": (c_char_p,),
    "properties_new": (c_void_p, c_char_p),
    "properties_set": (c_int, c_void_p, c_char_p, c_char_p),
    "properties_free": (None, c_void_p),
    "thread_loop_new": (c_void_p, c_char_p, c_void_p),
    "thread_loop_get_loop": (c_void_p, c_void_p),
    "thread_loop_start": (c_int, c_void_p),
    "thread_loop_lock": (None, c_void_p),
    "thread_loop_unlock": (None, c_void_p),
    "context_new": (c_void_p, c_void_p, c_void_p, c_size_t),
    "context_connect": (c_void_p, c_void_p, c_void_p, c_size_t),
    "core_disconnect": (c_int, c_void_p),
    "proxy_add_object_listener": (None, c_void_p, c_void_p, c_void_p, c_void_p),
    "proxy_destroy": (None, c_void_p),
    "filter_new": (c_void_p, c_void_p, c_char_p, c_void_p),
    "filter_add_listener": (None, c_void_p, c_void_p, c_void_p, c_void_p),
    "filter_add_port": (c_void_p, c_void_p, c_int, c_int, c_size_t, c_void_p, c_void_p, c_uint32),
    "filter_connect": (c_int, c_void_p, c_int, c_void_p, c_uint32),
    "filter_get_node_id": (c_uint32, c_void_p),
    "filter_destroy": (None, c_void_p),
    "stream_new": (c_void_p, c_void_p, c_char_p, c_void_p),
    "stream_add_listener": (None, c_void_p, c_void_p, c_void_p, c_void_p),
    "stream_connect": (c_int, c_void_p, c_int, c_uint32, c_int, c_void_p, c_uint32),
    "stream_get_node_id": (c_uint32, c_void_p),
    "stream_destroy": (None, c_void_p),
}


class SpaDict(Structure):
    _fields_ = (("flags", c_uint32), ("count", c_uint32), ("items", POINTER(c_char_p * 2)))


class CoreInfo(Structure):
    _fields_ = (("id", c_uint32), ("cookie", c_uint32), ("user", c_char_p), ("host", c_char_p), ("version", c_char_p))


class NodeInfo(Structure):
    _fields_ = (
        ("id_and_limits", c_uint32 * 3),
        ("change_mask", c_uint64),
        ("port_counts", c_uint32 * 2),
        ("state", c_int),
        ("error", c_char_p),
        ("props", POINTER(SpaDict)),
    )


class StreamControl(Structure):
    _fields_ = (
        ("name", c_char_p),
        ("flags", c_uint32),
        ("range", c_float * 3),
        ("values", POINTER(c_float)),
        ("count", c_uint32),
    )


class _Interface(Structure):
    """spa_interface, with which every proxy begins."""

    _fields_ = (("type", c_char_p), ("version", c_uint32), ("methods", POINTER(c_void_p)), ("data", c_void_p))


@functools.cache
def load() -> ctypes.CDLL | None:
    """Loads and initialises libpipewire. Returns None if it is not installed."""
    try:
        library = ctypes.CDLL("libpipewire-0.3.so.0")
    except OSError:
        return None
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, f"pw_{name}")
        function.restype, function.argtypes = result, arguments
    library.pw_init(None, None)
    return library


def version_of(text: str) -> tuple[int, ...]:
    return tuple(int(part) for part in text.split(".") if part.isdigit())


def text_of(value: bytes | None) -> str:
    return (value or b"").decode(errors="replace")


def dict_of(pointer: Any) -> dict[str, str]:
    items = pointer.contents.items[: pointer.contents.count] if pointer else []
    return {text_of(key): text_of(value) for key, value in items}


def new_properties(library: ctypes.CDLL, values: Properties) -> int:
    """A pw_properties, which also serves as a spa_dict. Most functions that take one free it."""
    properties: int = library.pw_properties_new(None)
    for key, value in values.items():
        text = str(value).lower() if isinstance(value, bool) else str(value)
        library.pw_properties_set(properties, key.encode(), text.encode())
    return properties


def method(proxy: int, number: int, result: Any, *arguments: Any) -> Callable[..., Any]:
    """Returns a proxy's method by its number, from 1. Before PipeWire 1.4 methods exist only as header macros."""
    interface = _Interface.from_address(proxy)
    return functools.partial(CFUNCTYPE(result, c_void_p, *arguments)(interface.methods[number]), interface.data)


class Listener:
    """A version 0 table of event callbacks, and its spa_hook. The table must outlive the object that it listens to."""

    def __init__(self, callbacks: Mapping[int, Any]) -> None:
        """`callbacks` maps event numbers, from 1, to ctypes functions or addresses."""
        self._callbacks = callbacks
        self.hook, self.events = (c_void_p * 8)(), (c_void_p * 16)()
        for number, callback in callbacks.items():
            self.events[number] = ctypes.cast(callback, c_void_p)
