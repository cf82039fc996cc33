"""The reference for Echo Cancellation: what the loudspeakers are playing."""

import time
from collections.abc import Callable

from dp.audio.core import Bus, Op
from dp.audio.devices.system import DeviceLink
from dp.audio.link import Link
from dp.audio.ports import port
from dp.errors import DpError
from dp.state.applications import SPEAKERS
from dp.state.event import Event
from dp.state.events.notices import Noticed

ABSENT_AFTER_S = 3


class SpeakerReference:
    """Captures the loudspeakers while Echo Cancellation needs them. It gives silence if they cannot be opened."""

    def __init__(self, rate: int, open_input: Callable[[str], Link], tell: Callable[[Event], None]) -> None:
        self._open_input, self._tell, self._silence = open_input, tell, port("copy", rate)
        self._name = self._problem = ""
        self._link: Link | None = None
        self._closed: list[Link] = []
        self._connected_at = 0.0

    def follow(self, name: str) -> None:
        """Switches to the input `name`, such as speakers:NAME, as mixer tracks name it. An empty name closes it."""
        if name == self._name:
            return
        if self._link:
            self._link.close()
            self._closed.append(self._link)
        self._name, self._link, self._problem, self._connected_at = name, None, "", time.monotonic()
        try:
            self._link = self._open_input(name) if name else None
        except DpError as error:
            self._report(str(error))

    def ops(self, bus: Bus) -> list[Op]:
        return self._link.ops(bus) if self._link else self._silence(bus)

    def poll(self) -> bool:
        """Returns whether `ops` would now be different."""
        self._closed = [link for link in self._closed if link.working]
        if not (link := self._link):
            return False
        changed = link.poll()
        if link.problem:
            self._report(link.problem)
        elif not isinstance(link, DeviceLink) or link.connected:
            self._connected_at, self._problem = time.monotonic(), ""
        elif time.monotonic() - self._connected_at > ABSENT_AFTER_S:
            self._report(f"The output {self._name.removeprefix(SPEAKERS)!r} is not connected. dp waits for it.")
        link.problem = ""
        return changed

    def close(self) -> None:
        self.follow("")
        for link in self._closed:
            link.wait_closed()

    def _report(self, problem: str) -> None:
        if problem != self._problem:
            self._problem = problem
            self._tell(Noticed("warning", f"Echo Cancellation cannot hear the speakers. {problem}"))
