"""What the mixer's audio tracks listen to: device channels, other devices, files and UXD1 senders."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

from attrs import define

from dp.audio.core import Bus, Core, Node, Op
from dp.audio.encodable import encodable
from dp.audio.inputs.player import ALL_CHANNELS, DEMO_VOICE, FilePlayer
from dp.audio.inputs.uxd import UxdReceiver
from dp.audio.link import Link
from dp.audio.planner import Port, Source
from dp.audio.ports import port
from dp.errors import DpError
from dp.state.devices import DEMO, FILE, UxdOptions, uxd_address
from dp.state.event import Event
from dp.state.events.notices import Noticed

RETRY_S = 2


def input_link(
    name: str,
    rate: int,
    uxd: Callable[[], UxdOptions],
    tell: Callable[[Event], None],
    channels: Sequence[int] = ALL_CHANNELS,
) -> Link | None:
    """Returns the link for a file, UXD1 or demo input, and None for a device."""
    if (address := uxd_address(name)) is not None:
        return UxdReceiver(encodable(address), rate, uxd, tell)
    if name.startswith(FILE):
        return FilePlayer(Path(encodable(name.removeprefix(FILE))), rate, tell, channels)
    return FilePlayer(DEMO_VOICE, rate, tell) if name == DEMO else None


@define
class _Input:
    bus: Bus
    port: Port
    sanitise: Node
    link: Link | None
    problem: str = ""  # Why the input could not be opened.


class TrackInputs:
    """Keeps an input open while a track uses it. One that cannot be opened is reported, and tried again."""

    def __init__(
        self,
        core: Core,
        open_input: Callable[[str], Link | Port],
        tell: Callable[[Event], None],
        device_lag_s: Callable[[], float] = lambda: 0.0,
    ) -> None:
        self._core, self._open_input, self._tell, self._device_lag_s = core, open_input, tell, device_lag_s
        self._open: dict[str, _Input] = {}
        self._closed: list[Link] = []
        self._retry_at = 0.0

    def source(self, name: str) -> Source:
        if name not in self._open:
            self._open[name] = self._plug(name)
        opened = self._open[name]
        return Source(
            opened.bus, round(self._core.rate * (opened.link.backlog_s if opened.link else self._device_lag_s()))
        )

    def ops(self, in_use: set[str]) -> list[Op]:
        """Returns the operations that read the inputs, and closes unused ones.

        An unused input has already faded out, so the old program's last reads of it are not heard.
        """
        for name in self._open.keys() - in_use:
            if link := self._open.pop(name).link:
                link.close()
                self._closed.append(link)
        return [
            op
            for each in self._open.values()
            for op in (*each.port(each.bus), each.sanitise.on(each.bus, centre_one_sided=False, fold_to_mono=False))
        ]

    def poll(self) -> bool:
        """Returns whether `ops` would now be different."""
        changed, self._closed = False, [link for link in self._closed if link.working]
        if retry := time.monotonic() > self._retry_at:
            self._retry_at = time.monotonic() + RETRY_S
        for name, opened in self._open.items():
            if retry and opened.problem:
                self._open[name] = self._plug(name, opened.problem)
                changed |= not self._open[name].problem
            if link := opened.link:
                changed |= link.poll()
                if link.problem:
                    self._report(name, link.problem)
                    link.problem = ""
        return changed

    def close(self) -> None:
        self.ops(set())
        for link in self._closed:
            link.wait_closed()

    def _plug(self, name: str, known_problem: str = "") -> _Input:
        sanitise = Node("channels", self._core.rate)
        try:
            opened = self._open_input(name)
        except DpError as error:
            if str(error) != known_problem:
                self._report(name, str(error))
            return _Input(Bus(), port("copy", self._core.rate), sanitise, None, str(error))
        return (
            _Input(Bus(), opened.ops, sanitise, opened)
            if isinstance(opened, Link)
            else _Input(Bus(), opened, sanitise, None)
        )

    def _report(self, name: str, problem: str) -> None:
        self._tell(Noticed("warning", f"The mixer's input {name} is silent. {problem}"))
