"""OSC packets, on python-osc's codec for each type.

Its OscBundle and OscMessage are too trusting for a server: a negative size loops for ever, and a float that
is cut off reads as 0, which is a fader at 0 dB. Its builder parses what it has built, which is slow for a state.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from pythonosc.parsing import osc_types

from dp.state.codec import InvalidError, shown

LARGEST_PACKET, LONGEST_ADDRESS = 65536, 256
DEEPEST_BUNDLE, MOST_MESSAGES, MOST_ARGUMENTS = 8, 256, 16
BUNDLE = b"#bundle\0"
BUNDLE_HEAD = BUNDLE + osc_types.write_date(osc_types.IMMEDIATELY)

Value = bool | int | float | str
READERS: dict[str, Callable[[bytes, int], tuple[Any, int]]] = {
    "i": osc_types.get_int,
    "h": osc_types.get_int64,
    "f": osc_types.get_float,
    "d": osc_types.get_double,
    "s": osc_types.get_string,
    "S": osc_types.get_string,
    "T": lambda _, at: (True, at),
    "F": lambda _, at: (False, at),
}


class Message(NamedTuple):
    address: str
    arguments: tuple[Value, ...] = ()


def looks_like_osc(packet: bytes) -> bool:
    return packet.startswith((b"/", BUNDLE))


def _message(packet: bytes) -> Message:
    address, at = osc_types.get_string(packet, 0)
    if len(address) > LONGEST_ADDRESS:
        raise InvalidError(f"an address has at most {LONGEST_ADDRESS} characters")
    tags, at = osc_types.get_string(packet, at) if at < len(packet) else (",", at)
    if not tags.startswith(","):
        raise InvalidError("the type tags must start with a comma")
    if len(tags) - 1 > MOST_ARGUMENTS:
        raise InvalidError(f"a message has at most {MOST_ARGUMENTS} arguments")
    arguments = []
    for tag in tags[1:]:
        if tag not in READERS:
            raise InvalidError(f"dp takes the types {', '.join(READERS)}, not {shown(tag)}")
        value, at = READERS[tag](packet, at)
        if isinstance(value, float):
            if not math.isfinite(value):
                raise InvalidError(f"a number must be finite, not {value}")
            value = float(f"{value:.7g}")  # 32 bits hold 0.1 as 0.10000000149.
        arguments.append(value)
    if at != len(packet):
        raise InvalidError("the arguments do not match their type tags")
    return Message(address, tuple(arguments))


def _elements(bundle: bytes) -> Iterator[bytes]:
    at = len(BUNDLE_HEAD)
    if len(bundle) < at:
        raise InvalidError("a bundle needs a time tag")
    while at < len(bundle):
        size, at = osc_types.get_int(bundle, at)
        if not 0 < size <= len(bundle) - at:
            raise InvalidError(f"an element of {size} bytes does not fit its bundle")
        yield bundle[at : at + size]
        at += size


def decode(packet: bytes) -> list[Message]:
    """A packet's messages, in order. Raises InvalidError if any is malformed. Time tags are ignored."""
    messages: list[Message] = []

    def read(part: bytes, depth: int) -> None:
        if not looks_like_osc(part):
            raise InvalidError("a packet must start with / or #bundle")
        if part.startswith(BUNDLE):
            if depth == DEEPEST_BUNDLE:
                raise InvalidError(f"bundles nest at most {DEEPEST_BUNDLE} deep")
            for element in _elements(part):
                read(element, depth + 1)
        elif len(messages) == MOST_MESSAGES:
            raise InvalidError(f"a bundle holds at most {MOST_MESSAGES} messages")
        else:
            messages.append(_message(part))

    try:
        read(packet, 0)
    except osc_types.ParseError:
        raise InvalidError("the packet is cut short") from None
    except UnicodeDecodeError:
        raise InvalidError("text must be UTF-8") from None
    return messages


def encode(address: str, *arguments: Value) -> bytes:
    tags, parts = ",", []
    for value in arguments:
        if isinstance(value, str):
            tag, part = "s", osc_types.write_string(value.replace("\0", ""))
        elif isinstance(value, float):
            tag, part = "f", osc_types.write_float(value)
        elif isinstance(value, bool):
            tag, part = "T" if value else "F", b""
        elif value.bit_length() < 32:
            tag, part = "i", osc_types.write_int(value)
        else:
            tag, part = "h", osc_types.write_int64(value)
        tags += tag
        parts.append(part)
    return b"".join((osc_types.write_string(address), osc_types.write_string(tags), *parts))


def sized(packet: bytes) -> bytes:
    return osc_types.write_int(len(packet)) + packet


def bundled(packets: Iterable[bytes], size: int) -> Iterator[bytes]:
    """The same messages in fewer packets. Only a message that is alone in its packet can exceed `size`."""
    groups: list[list[bytes]] = []
    room = 0
    for packet in packets:
        if len(packet) + 4 > room:
            groups.append([])
            room = size - len(BUNDLE_HEAD)
        groups[-1].append(packet)
        room -= len(packet) + 4
    return (group[0] if len(group) == 1 else BUNDLE_HEAD + b"".join(map(sized, group)) for group in groups)
