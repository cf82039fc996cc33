"""The headphones as an output: a device of the sound server, or a ring that the monitor process plays."""

from dp.audio.link import Link
from dp.audio.outputs.request import Request
from dp.audio.shared_ring import SharedWriter


def open_link(request: Request) -> Link:
    if headphones := request.snapshot.monitor:
        return request.systems.monitor(headphones, request.rate)
    return SharedWriter(request.address, request.rate)
