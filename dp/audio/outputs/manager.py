"""Opens and closes the outputs that come and go while the stream runs."""

import importlib
import math
import time
from collections.abc import Callable

from dp.audio.analyser import Analyser
from dp.audio.core import Core
from dp.audio.devices.system import DeviceLink
from dp.audio.devices.systems import SoundSystems
from dp.audio.encodable import encodable
from dp.audio.link import Link
from dp.audio.outputs.recorder import Recorder
from dp.audio.outputs.request import Request
from dp.audio.planner import Port
from dp.errors import DpError
from dp.state.analysis import Analysis
from dp.state.event import Event
from dp.state.events.outputs import OutputFailed
from dp.state.outputs import MAIN_OUTPUT, OUTPUTS, RECEIVER, RECORDER, Output
from dp.state.snapshot import Snapshot

# Imported now, so that opening an output never holds up a mute.
_OPENERS: dict[str, Callable[[Request], Link]] = {
    row.link: importlib.import_module(f"{__package__}.{row.link}").open_link for row in OUTPUTS.values() if row.link
}


class OutputManager:
    def __init__(
        self, core: Core, sinks: dict[Output, Port], tell: Callable[[Event], None], systems: SoundSystems
    ) -> None:
        """`sinks` is shared with the planner, and is updated as outputs open and close."""
        self._core, self._sinks, self._tell, self._systems = core, sinks, tell, systems
        self._addresses: dict[Output, str] = {}
        self._open: dict[Output, Link] = {}
        self._silent_at: dict[Output, float] = {}  # When each output that is fading out will be silent.
        self._leaving: list[Link] = []  # Out of the latest program, which the core may not have reached.
        self._closed: list[Link] = []  # Closed links whose threads may still be running.

    @property
    def changing(self) -> bool:
        return bool(self._silent_at or self._leaving)

    @property
    def recorded_seconds(self) -> float:
        recorder = self._open.get(RECORDER)
        return round(recorder.seconds, 1) if isinstance(recorder, Recorder) else 0.0

    @property
    def fade_s(self) -> float:
        return max(output.type.fade_s for output in (MAIN_OUTPUT, *self._open))

    def is_connected(self, output: Output) -> bool:
        link = self._open.get(output)
        return isinstance(link, DeviceLink) and link.connected

    def delay_s(self, output: Output) -> float | None:
        return link.delay_s if (link := self._open.get(output)) else None

    def analysis(self, output: Output) -> Analysis:
        link = self._open.get(output)
        return link.read() if isinstance(link, Analyser) else Analysis()

    def follow(self, snapshot: Snapshot) -> None:
        """Opens the snapshot's outputs. An unwanted output fades, then leaves the program, and only then is closed."""
        wanted = snapshot.outputs
        if self._leaving and self._core.up_to_date:
            self._close_leaving()
        for output, address in list(self._addresses.items()):
            if wanted.get(output) != address:
                self._silent_at.setdefault(output, time.monotonic() + output.type.fade_s)
            elif output == RECEIVER:  # If switched on again during its long fade, the feed stays open.
                self._silent_at.pop(output, None)
            if time.monotonic() > self._silent_at.get(output, math.inf):
                del self._addresses[output], self._silent_at[output]
                self._unplug(output)
        if not self._leaving:
            now = time.time()
            for output in [output for output in wanted if output not in self._addresses]:
                self._addresses[output] = wanted[output]
                self._plug(output, snapshot, now)

    def check(self) -> bool:
        """Reports failed outputs, and returns whether any output needs a new program."""
        self._closed = [link for link in self._closed if link.working]
        for output, link in self._open.items():
            if link.problem:
                self._tell(OutputFailed(output.kind, link.problem))
                link.problem = ""
        changes = [link.poll() for link in self._open.values()]
        return any(changes)

    def close(self) -> None:
        """Call once the stream has stopped."""
        self._leaving += self._open.values()
        self._close_leaving()
        for link in self._closed:
            link.wait_closed()

    def _plug(self, output: Output, snapshot: Snapshot, now: float) -> None:
        try:
            address = encodable(snapshot.outputs[output])
            request = Request(output, address, self._core.rate, snapshot, self._systems, self._tell, now)
            self._open[output] = link = _OPENERS[output.type.link](request)
        except DpError as error:
            self._tell(OutputFailed(output.kind, str(error)))
        else:
            self._sinks[output] = link.ops

    def _unplug(self, output: Output) -> None:
        if link := self._open.pop(output, None):
            del self._sinks[output]
            self._leaving.append(link)

    def _close_leaving(self) -> None:
        for link in self._leaving:
            link.close()
        self._closed, self._leaving = [*self._closed, *self._leaving], []
