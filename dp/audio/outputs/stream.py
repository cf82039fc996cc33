"""dp Stream as an output."""

from dp.audio.link import Link
from dp.audio.outputs.request import Request


def open_link(request: Request) -> Link:
    return request.systems.stream_source(request.rate)
