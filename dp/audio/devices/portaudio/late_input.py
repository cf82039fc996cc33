"""An input that was plugged in after the main stream opened. It is captured by late_capture, in a child process."""

import contextlib
import os
import queue
import threading

from dp.audio.core import Ring, ffi
from dp.audio.ports import Listener
from dp.errors import DpError
from dp.ipc import shared_memory
from dp.ipc.threaded_child import GONE, ThreadedChild
from dp.language import N_
from dp.state.devices import Devices

CAPACITY = 2**16
CHECK_S = 0.1


class LateInput(contextlib.AbstractContextManager["LateInput"]):
    def __init__(self, name: str, devices: Devices, closing: threading.Event) -> None:
        self._ring, self._closing = f"dp-input-{os.urandom(8).hex()}", closing
        self._request = {"name": name, "devices": devices, "ring": self._ring}

    def __enter__(self) -> "LateInput":
        try:
            self._memory, _ = shared_memory.attach(self._ring, Ring.size(CAPACITY), create=True)
            self._process = ThreadedChild(self._request, module="dp.audio.devices.portaudio.late_capture")
        except OSError as error:
            shared_memory.remove(self._ring)
            raise DpError(f"Cannot start a process for it: {error.strerror}.") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._process.stop()  # A clean stop, because killing a JACK client can stall the server.
        shared_memory.remove(self._ring)

    def listener(self, rate: int) -> Listener:
        return Listener(rate, ffi.from_buffer(self._memory))

    def wait(self) -> bool:
        """Waits for the child: True once audio flows, False on closing. Raises if the device fails or is lost."""
        while not self._closing.is_set():
            with contextlib.suppress(queue.Empty):
                message = self._process.inbox.get(timeout=CHECK_S)
                if problem := N_("Its process stopped.") if message is GONE else message["problem"]:
                    raise DpError(problem)
                return True
        return False
