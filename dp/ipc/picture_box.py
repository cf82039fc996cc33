"""Shared memory for one picture of a plugin's window. A picture is too large for an event, which is logged."""

import contextlib
import os
import struct

from dp.errors import DpError
from dp.ipc import shared_memory

SIZE = 16 * 2**20
HEADER = struct.Struct("<II")  # The outcome, which is written last, and the length of what follows.
WAITING, PICTURE, PROBLEM = range(3)


class PictureBox(contextlib.AbstractContextManager["PictureBox"]):
    """The end that asks for a picture: it makes the shared memory, and polls it with `take`."""

    def __init__(self) -> None:
        self.name = f"dp-picture-{os.urandom(8).hex()}"
        self._memory = shared_memory.attach(self.name, SIZE, create=True)[0]

    def take(self) -> bytes | None:
        """The picture, or None if it has not come yet. Raises DpError if the plugin's process could not take it."""
        outcome, length = HEADER.unpack_from(self._memory)
        content = self._memory[HEADER.size : HEADER.size + length]
        if outcome == PROBLEM:
            raise DpError(content[:200].decode(errors="replace"))
        return content if outcome == PICTURE else None

    def __exit__(self, *_: object) -> None:
        shared_memory.remove(self.name)
        self._memory.close()


def deliver(name: str, picture: bytes = b"", problem: str = "") -> None:
    """Writes a picture, or why there is none, into the PictureBox `name`. Does nothing if that box is gone."""
    if HEADER.size + len(picture) > SIZE:
        problem = f"its picture is over {SIZE >> 20} MB"
    content = problem.encode() or picture
    with contextlib.suppress(OSError), shared_memory.attach(name, SIZE)[0] as memory:
        memory[HEADER.size : HEADER.size + len(content)] = content
        HEADER.pack_into(memory, 0, WAITING, len(content))
        memory[0] = PROBLEM if problem else PICTURE
