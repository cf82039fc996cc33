"""Reports which applications are playing, and meters each so that the user can tell them apart."""

import contextlib
from collections.abc import Callable
from typing import NamedTuple

from dp.audio.applications.playback import Playback
from dp.audio.core import Bus, Node, Op
from dp.audio.link import Link
from dp.audio.planner.levels import level_of
from dp.errors import DpError
from dp.state.applications import APPLICATION, MOST_APPLICATIONS, Application
from dp.state.event import Event
from dp.state.events.applications import ApplicationsListed
from dp.state.snapshot import Level, Snapshot


class _Meter(NamedTuple):
    link: Link
    node: Node


class ApplicationMeters:
    def __init__(self, playback: Playback, rate: int, tell: Callable[[Event], None]) -> None:
        self._playback, self._rate, self._tell = playback, rate, tell
        self._listed: tuple[Application, ...] | None = None
        self._meters: dict[str, _Meter] = {}
        self._bus = Bus()

    def poll(self, snapshot: Snapshot) -> bool:
        """Returns whether `ops` would now be different."""
        playing = self._playback.applications()[:MOST_APPLICATIONS] if snapshot.mix else ()
        if playing != self._listed and (snapshot.mix or self._listed):
            self._listed = playing
            self._tell(ApplicationsListed(playing))
        before = set(self._meters)
        self._keep({application.name for application in playing if snapshot.meters_applications})
        changes = [meter.link.poll() for meter in self._meters.values()]
        return any(changes) or before != self._meters.keys()

    def ops(self) -> list[Op]:
        return [op for link, node in self._meters.values() for op in (*link.ops(self._bus), node.on(self._bus))]

    def levels(self) -> dict[str, Level]:
        return {name: level_of(meter.node) for name, meter in self._meters.items()}

    def close(self) -> None:
        self._keep(set())

    def _keep(self, names: set[str]) -> None:
        for name in self._meters.keys() - names:
            self._meters.pop(name).link.close()
        for name in names - self._meters.keys():
            with contextlib.suppress(DpError):  # A track that captures this application reports the error.
                link = self._playback.capture(APPLICATION + name, self._rate)
                self._meters[name] = _Meter(link, Node("meter", self._rate))
