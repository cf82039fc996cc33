"""The ways out that come and go while the stream runs: monitor, receivers, recording, virtual microphone."""

import time
from collections.abc import Callable
from pathlib import Path

from dp.audio.core import Core
from dp.audio.devices.system import DeviceLink
from dp.audio.devices.systems import SoundSystems
from dp.audio.encodable import encodable
from dp.audio.link import Link
from dp.audio.outputs.recorder import Recorder, recording_path
from dp.audio.outputs.spectrum import Spectrum
from dp.audio.outputs.uxd import UxdSender
from dp.audio.planner import Port
from dp.audio.shared_ring import SharedWriter, receiver_ring_name
from dp.errors import DpError
from dp.state.devices import uxd_address
from dp.state.event import Event
from dp.state.events.outputs import OutputFailed, RecordingOpened
from dp.state.mix import STEM
from dp.state.snapshot import Snapshot

FADE_S = 0.03
RECEIVERS_LAG_S = 0.2  # They must play the fade before the ring is wiped.


def _fade_s(name: str) -> float:
    return RECEIVERS_LAG_S if name == "receiver" else FADE_S


class OutputManager:
    def __init__(
        self, core: Core, sinks: dict[str, Port], tell: Callable[[Event], None], systems: SoundSystems
    ) -> None:
        """It keeps `sinks`, which the planner reads, up to date."""
        self._core, self._sinks, self._tell = core, sinks, tell
        self._systems = systems
        self._addresses: dict[str, str] = {}
        self._open: dict[str, Link] = {}
        self._fading: dict[str, float] = {}  # When each will be silent.
        self._leaving: list[Link] = []
        self._closed: list[Link] = []
        self._started_at = 0.0

    @property
    def changing(self) -> bool:
        return bool(self._fading or self._leaving)

    @property
    def recorded_seconds(self) -> float:
        recorder = self._open.get("recorder")
        return round(recorder.seconds, 1) if isinstance(recorder, Recorder) else 0.0

    @property
    def fade_s(self) -> float:
        return max(map(_fade_s, self._open), default=FADE_S)

    def is_connected(self, name: str) -> bool:
        link = self._open.get(name)
        return isinstance(link, DeviceLink) and link.connected

    def delay_s(self, name: str) -> float | None:
        return link.delay_s if (link := self._open.get(name)) else None

    def spectrum(self, name: str) -> tuple[int, ...]:
        link = self._open.get(name)
        return link.bands if isinstance(link, Spectrum) else ()

    def follow(self, snapshot: Snapshot) -> None:
        """A link that is no longer wanted fades, then leaves the program, and only then is closed."""
        wanted = snapshot.outlets
        if self._leaving and self._core.up_to_date:
            self._close_leaving()
        for name, address in list(self._addresses.items()):
            if wanted.get(name) != address:
                self._fading.setdefault(name, time.monotonic() + _fade_s(name))
            elif name == "receiver":
                self._fading.pop(name, None)
            if time.monotonic() > self._fading.get(name, float("inf")):
                del self._addresses[name], self._fading[name]
                self._unplug(name)
        if not self._leaving and (new := [name for name in wanted if name not in self._addresses]):
            self._started_at = time.time()  # One for all, so that the files of a recording sort together.
            for name in new:
                self._addresses[name] = wanted[name]
                self._plug(name, snapshot)

    def check(self) -> bool:
        """Returns whether an output needs a new program."""
        self._closed = [link for link in self._closed if link.working]
        for name, link in list(self._open.items()):
            if link.problem:
                self._tell(OutputFailed(name, link.problem))
                link.problem = ""
        changes = [link.poll() for link in self._open.values()]
        return any(changes)

    def close(self) -> None:
        """Call once the stream has stopped."""
        self._leaving += self._open.values()
        self._close_leaving()
        for link in self._closed:
            link.wait_closed()

    def _plug(self, name: str, snapshot: Snapshot) -> None:
        try:
            self._open[name] = link = self._create(name, snapshot)
        except DpError as error:
            self._tell(OutputFailed(name, str(error)))
        else:
            self._sinks[name] = link.ops

    def _unplug(self, name: str) -> None:
        if link := self._open.pop(name, None):
            del self._sinks[name]
            self._leaving.append(link)

    def _close_leaving(self) -> None:
        for link in self._leaving:
            link.close()
        self._closed, self._leaving = [*self._closed, *self._leaving], []

    def _create(self, name: str, snapshot: Snapshot) -> Link:
        rate, address = self._core.rate, encodable(snapshot.outlets[name])
        if name.startswith(STEM) and snapshot.mix:
            track = next(track for track in snapshot.mix.tracks if name == f"{STEM}{track.id}")
            path = recording_path(address, self._started_at, f"{track.id} {track.name}")
            return Recorder(path, rate, self._tell, lambda _: None)
        if uxd_address(name) is not None:
            return UxdSender(address, rate)
        if name == "recorder":
            return Recorder(
                recording_path(address, self._started_at),
                rate,
                self._tell,
                lambda path: self._tell(RecordingOpened(str(path).encode(errors="replace").decode())),
            )
        if name.endswith("check"):
            return Recorder(Path(address), rate, self._tell, lambda _: None)
        if name.endswith("spectrum"):
            return Spectrum(rate)
        if name == "virtual":
            return self._systems.virtual_microphone(address, rate)
        if name == "monitor" and snapshot.monitor:
            return self._systems.monitor(snapshot.monitor, rate)
        return SharedWriter(address or receiver_ring_name(), rate)
