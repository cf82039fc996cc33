"""Rings in shared memory: the feed to receivers, and the one to the monitor process."""

import os
import struct
import time

from dp.audio.core import Bus, Node, Op, Ring, ffi
from dp.audio.link import Link
from dp.audio.ports import Listener
from dp.errors import DpError
from dp.ipc import shared_memory

CAPACITY = 16384  # Frames. DirectPipe's Receiver expects this capacity.
HEADER = struct.Struct("<Q80x?")  # The write position, and whether the writer is active.
LOOK_AGAIN_S = 0.25


def receiver_ring_name() -> str:
    return os.environ.get("DP_RING_NAME", "DirectPipeAudio")


class SharedWriter(Link):
    def __init__(self, name: str, rate: int) -> None:
        try:
            memory, _ = shared_memory.attach(name, Ring.size(CAPACITY), create=True)
        except OSError as error:
            raise DpError(f"Cannot open the shared memory {name}: {error.strerror}.") from None
        position, active = HEADER.unpack_from(memory)
        if active:  # Either a live writer, or one that was killed.
            time.sleep(0.05)
            if HEADER.unpack_from(memory)[0] != position:
                raise DpError("Another program, perhaps DirectPipe, is already feeding the receivers.")
        # Continue from a killed engine's write position, so that its listeners stay in step.
        self._ring = Ring(rate, CAPACITY, memory, first_frame=position % 2**62)
        self._name, self._node = name, Node("push", rate)

    def ops(self, bus: Bus) -> list[Op]:
        return [self._node.on(bus, ring=self._ring, keep_fresh=True, capacity=CAPACITY)]

    def close(self) -> None:
        self._ring.close()
        shared_memory.remove(self._name)


class SharedListener(Link):
    """Plays a shared ring whenever there is one, and silence when there is not."""

    def __init__(self, name: str, rate: int, margin_s: float) -> None:
        self._name, self._rate, self._margin_s = name, rate, margin_s
        self._silence = Node("copy", rate)
        self._listener: Listener | None = None
        self._identity: object = None
        self._look_at = 0.0

    def ops(self, bus: Bus) -> list[Op]:
        return [self._silence.on(bus), *([self._listener.on(bus, self._margin_s)] if self._listener else [])]

    def poll(self) -> bool:
        if time.monotonic() < self._look_at:
            return False
        self._look_at, old = time.monotonic() + LOOK_AGAIN_S, self._listener
        try:
            memory, identity = shared_memory.attach(self._name, Ring.size(CAPACITY))
        except (OSError, ValueError):
            self._listener = None
        else:
            if not (old and old.is_current and identity == self._identity):
                new = Listener(self._rate, ffi.from_buffer(memory))
                self._listener, self._identity = new if new.is_current else None, identity
        self.delay_s = self._listener.delay_s if self._listener else 0.0
        return self._listener is not old
