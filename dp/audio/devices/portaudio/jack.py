"""Detects when a JACK device goes away. PortAudio does not notice: its stream runs on, unconnected."""

import contextlib
import ctypes
import re
import sys
from collections.abc import Callable, Iterator

from dp.ipc.jack_lock import jack_lock

CLIENT_NAME = b"dp"
NO_START_SERVER, IS_INPUT, IS_OUTPUT = 1, 1, 2
LC_CTYPE_MASK = 1


def name_our_client() -> None:
    """Names dp's JACK client. Call it before PortAudio starts, or patchbays show dp as "PortAudio"."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL("libportaudio.so.2").PaJack_SetClientName(CLIENT_NAME)


@contextlib.contextmanager
def names_as_bytes() -> Iterator[None]:
    """Puts this thread in the C locale, so that a port's name may hold any byte.

    PortAudio and JACK match port names with regexec, which stops at a byte that the thread's locale rejects.
    """
    if sys.platform != "linux":
        yield
        return
    libc = ctypes.CDLL(None)
    libc.newlocale.restype = libc.uselocale.restype = ctypes.c_void_p
    plain = ctypes.c_void_p(libc.newlocale(LC_CTYPE_MASK, b"C", None))
    before = ctypes.c_void_p(libc.uselocale(plain))
    try:
        yield
    finally:
        libc.uselocale(before)
        libc.freelocale(plain)


def is_our_client(name: str) -> bool:
    return bool(re.fullmatch(r"dp(-\d+)?", name))


def is_our_semaphore(name: str) -> bool:
    return bool(re.fullmatch(r"jack_sem\..*_dp(-watch|-midi)?(-\d+)?", name))


@contextlib.contextmanager
def watching() -> Iterator[Callable[[], Callable[[], bool]]]:
    """Tracks the ports of a new stream.

    Enter before opening the stream, and call the yielded function afterwards. That call returns another function,
    which tests whether the stream's inputs and outputs are still connected to anything.
    """
    if sys.platform != "linux":
        yield lambda: lambda: True
        return
    jack, name = ctypes.CDLL("libjack.so.0"), ctypes.c_char_p()
    ctypes.CDLL("libportaudio.so.2").PaJack_GetClientName(ctypes.byref(name))
    jack.jack_client_open.restype = jack.jack_port_by_name.restype = ctypes.c_void_p
    jack.jack_get_ports.restype = ctypes.POINTER(ctypes.c_char_p)
    with jack_lock():
        client = ctypes.c_void_p(jack.jack_client_open(b"dp-watch", NO_START_SERVER, None))
    if not client:
        yield lambda: lambda: False
        return

    def ports(direction: int) -> set[bytes]:
        names = jack.jack_get_ports(client, b"^%s:" % (name.value or b""), None, ctypes.c_ulong(direction))
        found: set[bytes] = set()
        while names and names[len(found)]:
            found.add(names[len(found)])
        jack.jack_free(names)
        return found

    def watch() -> Callable[[], bool]:
        own = (ports(direction) - of_other_streams for direction in (IS_INPUT, IS_OUTPUT))
        sides = [[ctypes.c_void_p(jack.jack_port_by_name(client, port)) for port in side] for side in own if side]
        return lambda: all(any(map(jack.jack_port_connected, side)) for side in sides)

    try:
        of_other_streams = ports(IS_INPUT) | ports(IS_OUTPUT)
        yield watch
    finally:
        with jack_lock():
            jack.jack_client_close(client)
