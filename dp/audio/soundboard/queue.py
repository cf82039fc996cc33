"""The queue that takes presses straight to the audio thread, from any process."""

from dp.audio.core import ffi, lib
from dp.ipc import shared_memory

KEYBOARD, CONTROL = range(2)  # The queue's two writers: the keyboard process and the control process.


class PressQueue:
    def __init__(self, name: str) -> None:
        """With no name, the queue is private to this process."""
        size = lib.dp_presses_bytes()
        self._memory = ffi.from_buffer(shared_memory.attach(name, size, create=True)[0] if name else bytearray(size))
        self.pointer = ffi.cast("dp_presses*", self._memory)

    def push(self, writer: int, lane: int, down: bool) -> None:
        lib.dp_presses_push(self.pointer, writer, lane, down)
