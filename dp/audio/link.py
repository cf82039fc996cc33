"""The base class of inputs and outputs other than the main devices, and a thread for those that need one."""

import threading

from dp.audio.core import Bus, Node, Op, Ring
from dp.errors import DpError


def ring_for(seconds: float, rate: int) -> Ring:
    return Ring(rate, 1 << round(seconds * rate).bit_length())


class Link:
    """An input or output of a program. The engine's loop calls every method, so none may block."""

    problem = ""  # Set by the link to report a failure to its owner.
    delay_s = 0.0
    _thread: threading.Thread  # Set only by links that have a thread.

    @property
    def working(self) -> bool:
        """Whether the link's thread still runs. A closed link can be dropped once this is false."""
        return hasattr(self, "_thread") and self._thread.is_alive()

    @property
    def backlog_s(self) -> float:
        """For an input: how old its audio may be when the core gets it."""
        return 0.0

    def ops(self, bus: Bus) -> list[Op]:
        raise NotImplementedError

    def poll(self) -> bool:
        """Returns whether `ops` would now be different."""
        return False

    def close(self) -> None:
        """Called once the audio thread no longer uses this link."""

    def wait_closed(self) -> None:
        """Blocks until the link's thread has ended. Call it only as a session closes."""


class Pump(Link):
    """Carries audio between a ring and the outside on a thread, so that the audio thread never waits."""

    def __init__(self, kind: str, ring: Ring) -> None:
        self.ring = ring
        self.closing = threading.Event()
        self._node = Node(kind, ring.rate)
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def run(self) -> None:
        """Runs on the thread until `closing` is set."""
        raise NotImplementedError

    def ops(self, bus: Bus) -> list[Op]:
        return [self._node.on(bus, ring=self.ring)]

    def close(self) -> None:
        self.closing.set()

    def wait_closed(self) -> None:
        self._thread.join(1)

    def _run(self) -> None:
        try:
            self.run()
        except DpError as error:
            self.problem = str(error)
