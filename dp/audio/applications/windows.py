"""On Windows, applications are captured by process loopback, and an output by WASAPI's loopback mode."""

import threading
import time
from collections.abc import Callable

from dp.audio.applications.wasapi import Source, Wasapi
from dp.audio.applications.windows_survey import Survey, Surveyor
from dp.audio.core import Bus, Node, Op
from dp.audio.devices.system import DeviceLink
from dp.audio.link import Link, ring_for
from dp.audio.ports import MARGIN_S, Listener
from dp.errors import DpError
from dp.language import N_
from dp.state.applications import DESKTOP, SPEAKERS, VIRTUAL_OUTPUT, Application
from dp.state.devices import SYSTEM_DEFAULT

RING_S, RETRY_S, MOST_PROCESSES = 0.5, 2, 8
DEVICE_INVALIDATED, DEVICE_IN_USE = 0x88890004, 0x8889000A
NO_VIRTUAL_OUTPUTS = "dp cannot make an output on Windows. Choose the application itself, as app:NAME."


def _sources(survey: Survey, track_input: str, own_process: int) -> list[Source]:
    if track_input == DESKTOP:
        return [Source(process=own_process, exclude=True)]
    if track_input.startswith(SPEAKERS):
        name = track_input.removeprefix(SPEAKERS) or SYSTEM_DEFAULT
        return [Source(o.id) for o in survey.outputs if o.name == name or (o.is_default and name == SYSTEM_DEFAULT)][:1]
    players = [player for player in survey.players if player.application.is_heard_by(track_input)]
    processes = {player.process for player in players}
    # A process is captured with its descendants, which must not be captured a second time.
    return [Source(process=player.process) for player in players if not player.ancestors & processes][:MOST_PROCESSES]


def _explain(source: Source, result: int) -> str:
    if result == DEVICE_INVALIDATED:  # The device was unplugged or changed format. The retry will show which.
        return ""
    if result == DEVICE_IN_USE:
        return N_("A program has the output in exclusive mode, in which Windows lets nothing listen to it.")
    if source.output:
        return N_(f"Windows would not let dp listen to the output (error 0x{result:08X}).")
    return N_(f"Windows would not capture it (error 0x{result:08X}). That needs Windows 11, or build 20348 or later.")


class _Tap:
    """One loopback stream, captured on its own thread, and the clock bridge that brings its audio to the core."""

    def __init__(self, wasapi: Wasapi, source: Source, rate: int) -> None:
        ring = ring_for(RING_S, rate)
        self.bridge = Listener(rate, ring.memory)
        self.failure, self.retry_at = 0, time.monotonic() + RETRY_S
        run, self.stop = wasapi.loopback(source, ring)
        threading.Thread(target=self._run, args=[run], daemon=True).start()

    def _run(self, run: Callable[[], int]) -> None:
        self.failure = run()


class _Capture(DeviceLink):
    """A link that mixes the processes or outputs that `sources` returns, and follows them as they come and go."""

    def __init__(self, wasapi: Wasapi, sources: Callable[[], list[Source]], rate: int) -> None:
        self._wasapi, self._sources, self._rate = wasapi, sources, rate
        self._taps: dict[Source, _Tap] = {}
        self._silence, self._reported = Node("copy", rate), ""

    @property
    def connected(self) -> bool:
        return bool(self._taps)

    @property
    def backlog_s(self) -> float:
        return max((tap.bridge.backlog_s for tap in self._taps.values()), default=0.0)

    def ops(self, bus: Bus) -> list[Op]:
        return [self._silence.on(bus), *(tap.bridge.on(bus, MARGIN_S) for tap in self._taps.values())]

    def poll(self) -> bool:
        before, wanted = self._taps.copy(), self._sources()
        for source, tap in before.items():
            if (failure := tap.failure) and (problem := _explain(source, failure)) not in ("", self._reported):
                self.problem = self._reported = problem
            if source not in wanted or (failure and time.monotonic() >= tap.retry_at):
                self._taps.pop(source).stop()
        self._taps |= {source: _Tap(self._wasapi, source, self._rate) for source in wanted if source not in self._taps}
        return self._taps != before

    def close(self) -> None:
        while self._taps:
            self._taps.popitem()[1].stop()


class WindowsPlayback:
    def __init__(self, wasapi: Wasapi, own_process: int) -> None:
        """`own_process` is the id of the process that all of dp's processes descend from."""
        self._wasapi, self._own_process = wasapi, own_process
        self._surveyor = Surveyor(wasapi, own_process)

    def applications(self) -> tuple[Application, ...]:
        by_name = {player.application.name: player.application for player in self._surveyor.latest().players}
        return tuple(by_name[name] for name in sorted(by_name))

    def capture(self, track_input: str, rate: int) -> Link:
        if track_input.startswith(VIRTUAL_OUTPUT):
            raise DpError(NO_VIRTUAL_OUTPUTS)
        return _Capture(self._wasapi, lambda: _sources(self._surveyor.latest(), track_input, self._own_process), rate)
