"""The feed to receiver plugins as an output."""

from dp.audio.link import Link
from dp.audio.outputs.request import Request
from dp.audio.shared_ring import SharedWriter, receiver_ring_name


def open_link(request: Request) -> Link:
    return SharedWriter(receiver_ring_name(), request.rate)
