"""The voice before and after the chain, measured for display."""

from dp.audio.analyser import Analyser
from dp.audio.link import Link
from dp.audio.outputs.request import Request


def open_link(request: Request) -> Link:
    return Analyser(request.rate, loudness=request.output.type.tap == "processed")
