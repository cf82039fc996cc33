"""An ASIO driver's control panel, in a process of its own: it may block for as long as it is open, or crash."""

import contextlib
import logging
import queue
import threading
import time
from collections.abc import Callable

from dp.audio.devices.portaudio import asio, windows
from dp.errors import DpError
from dp.ipc.parent import Parent, ParentGoneError
from dp.ipc.threaded_child import GONE, ThreadedChild
from dp.language import N_

MODULE = "dp.audio.devices.portaudio.asio_panel"
MESSAGES_S, POLL_S, WATCH_S = 0.02, 0.25, 600


def log_failure(text: str) -> None:
    logging.getLogger("dp.audio").warning("%s", text)


class ControlPanel:
    """The engine's handle on a panel's process. No method waits for the panel, or for its process to start."""

    def __init__(self, name: str, failed: Callable[[str], None], changed: Callable[[], None]) -> None:
        """Both callbacks are called on another thread. `changed` means that the rate or the block is new."""
        self._name, self._failed, self._changed = name, failed, changed
        self._closing = threading.Event()
        threading.Thread(target=self._run, daemon=True).start()

    def close(self) -> None:
        self._closing.set()

    def _run(self) -> None:
        try:
            child = ThreadedChild({"name": self._name}, module=MODULE)
        except OSError as error:
            self._failed(N_(f"Cannot start a process for the control panel of {self._name!r}: {error.strerror}."))
            return
        while not self._closing.is_set():
            with contextlib.suppress(queue.Empty):
                message = child.inbox.get(timeout=POLL_S)
                if message is GONE:
                    self._failed(N_(f"The control panel of {self._name!r} crashed."))
                elif message["problem"]:
                    self._failed(message["problem"])
                elif message["changed"]:
                    self._changed()
                break
        child.stop()


def _show(parent: Parent, name: str) -> bool:
    """Shows the panel, and returns whether the driver's rate or block then changes.

    This polls, because PortAudio ignores the driver's own request to reopen.
    """
    with asio.opened(name) as driver:
        before = driver.current_format()
        driver.show_control_panel()
        deadline = time.monotonic() + WATCH_S  # The panel may still be open, perhaps as another program.
        while driver.current_format() == before:
            if time.monotonic() > deadline:
                return False
            for _ in range(round(POLL_S / MESSAGES_S)):
                windows.dispatch_window_messages()
                parent.receive(MESSAGES_S)
    return True


def main() -> None:
    parent = Parent()
    with contextlib.suppress(ParentGoneError):
        try:
            parent.send({"problem": "", "changed": _show(parent, parent.receive(None, most=1)[0]["name"])})
        except DpError as error:
            parent.send({"problem": N_(f"{error} Try its maker's own settings program.")})


if __name__ == "__main__":
    main()
