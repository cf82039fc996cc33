"""dp Microphone as an output."""

from dp.audio.link import Link
from dp.audio.outputs.request import Request


def open_link(request: Request) -> Link:
    return request.systems.virtual_microphone(request.address, request.rate)
