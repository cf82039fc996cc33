"""Requests: messages, with the id that /dp/request may wrap them in."""

from typing import NamedTuple

from dp.io.server.osc.addresses import is_panic, panic_addresses
from dp.io.server.osc.packets import LARGEST_PACKET, LONGEST_ADDRESS, Message, decode
from dp.state.codec import InvalidError

NO_ID = -1


class Request(NamedTuple):
    id: int
    message: Message


def request_in(message: Message) -> Request:
    match message:
        case Message("/dp/request", (int(id), str(address), *arguments)) if type(id) is int and 0 <= id < 2**31:
            return Request(id, Message(address[:LONGEST_ADDRESS], tuple(arguments)))
    return Request(NO_ID, message)


def holds_panic(packet: bytes, longest_decoded: int = LARGEST_PACKET) -> bool:
    """Whether any request in a packet is panic. Searching for the address first spares most packets from decoding.

    A longer packet than `longest_decoded` is not decoded, and counts if it is a bundle that contains the address.
    """
    if not any(address.encode() in packet for address in panic_addresses()):
        return False
    if len(packet) > longest_decoded:
        return packet.startswith(b"#bundle")
    try:
        return any(is_panic(request_in(message).message) for message in decode(packet))
    except InvalidError:
        return False
