"""A session: the chosen devices while they are open, with their core, planner, inputs and outputs."""

import contextlib
import functools
from pathlib import Path

from dp.audio.applications.meters import ApplicationMeters
from dp.audio.devices.portaudio import library as portaudio
from dp.audio.devices.systems import SoundSystems
from dp.audio.encodable import encodable
from dp.audio.inputs.speakers import SpeakerReference
from dp.audio.inputs.tracks import TrackInputs, input_link
from dp.audio.link import Link
from dp.audio.outputs.manager import OutputManager
from dp.audio.outputs.pipe import StandardOutput
from dp.audio.outputs.recorder import Recorder
from dp.audio.outputs.uxd import UxdSender
from dp.audio.planner import Hosting, Planner, Port, Wiring
from dp.audio.planner.soundboard import KeyRack
from dp.audio.ports import MARGIN_S, nowhere, port
from dp.audio.shared_ring import SharedListener
from dp.errors import DpError
from dp.state.applications import is_playback
from dp.state.devices import FILE, PIPEWIRE, STANDARD_OUTPUT, uxd_address
from dp.state.events.notices import Noticed
from dp.state.mixer import DEVICE, channels_in
from dp.state.model import Stream
from dp.state.outputs import MAIN_OUTPUT, MONITOR, VIRTUAL
from dp.state.snapshot import Level, Snapshot


class Session(contextlib.ExitStack):
    def __init__(
        self, snapshot: Snapshot, hosting: Hosting, systems: SoundSystems, paused_keys: KeyRack | None = None
    ) -> None:
        """`paused_keys` are the key sounds of the session before, which go on in this one."""
        super().__init__()
        self.devices = snapshot.devices
        self._snapshot, self._hosting, self._tell = snapshot, hosting, hosting.tell
        self._systems = systems
        self._links: list[Link] = []
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(self.close)
            self._open(paused_keys)
            on_failure.pop_all()

    @property
    def changing(self) -> bool:
        return self.planner.changing or self.outputs.changing

    @property
    def latency_ms(self) -> float:
        """The latency from the input to dp Microphone if it is on, or else to the main output, without the chain's."""
        if (virtual_s := self.outputs.delay_s(VIRTUAL)) is not None:
            return 1000 * (self._input_latency_s + virtual_s)
        return 1000 * (self._hardware.latency_s + sum(link.delay_s for link in self._links))

    @property
    def monitor_latency_ms(self) -> float | None:
        """The latency to the headphones, without the chain's. None unless this engine is playing on them itself."""
        if not self.outputs.is_connected(MONITOR):
            return None
        card_s = self._hardware.block / self.core.rate
        return 1000 * (self._input_latency_s + (self.outputs.delay_s(MONITOR) or 0) + card_s)

    @property
    def follows_block(self) -> bool:
        """Whether to report changes of block size. PipeWire's are real, but other drivers vary with each callback."""
        return self.devices.host_api == PIPEWIRE

    @property
    def loops(self) -> bool:
        return self._systems.loops(self.devices)

    @property
    def _input_latency_s(self) -> float:
        return self._hardware.input_latency_s + sum(link.delay_s for link in self._links)

    def chat_level(self) -> Level:
        """Returns the level that reaches dp Microphone, which is silence while it is not connected."""
        level = self.planner.chat_level()
        return level if self.outputs.is_connected(VIRTUAL) else Level()

    def fits(self, snapshot: Snapshot) -> bool:
        too_narrow = snapshot.mix and self._hardware.has_more_channels
        return snapshot.devices == self.devices and not (too_narrow or self._hardware.outdated)

    def follow(self, snapshot: Snapshot) -> None:
        if snapshot.driver_panel_requests != self._snapshot.driver_panel_requests:
            self._open_control_panel()
        self._snapshot = snapshot
        self.outputs.follow(snapshot)
        self._speakers.follow(snapshot.speakers)
        for program in self.planner.programs(snapshot):
            self.core.submit([*program, *self.applications.ops()])

    def describe(self) -> Stream:
        return Stream(self.core.rate, self._hardware.block, self.core.statistics().realtime)

    def check(self) -> None:
        """Polls every input, output and plugin, and plans again if one has changed. Raises if audio no longer flows."""
        changed = self.applications.poll(self._snapshot) | self._speakers.poll()
        if changed | self._hardware.check() | self.outputs.check() | self.planner.pool.poll() | self._inputs.poll():
            self.follow(self._snapshot)
        for link in self._links:
            if link.problem:
                raise DpError(link.problem)
            if link.poll():
                self.follow(self._snapshot)

    def _open(self, paused_keys: KeyRack | None) -> None:
        self._hardware = hardware = self._systems.open(self.devices, wide=bool(self._snapshot.mix))
        self.core = hardware.core
        source = hardware.source() or self._port(self._input_link()) or port("copy", hardware.rate)
        sinks = {MAIN_OUTPUT: hardware.sink() or self._port(self._output_link()) or nowhere}
        self.outputs = OutputManager(self.core, sinks, self._tell, self._systems)
        self.callback(self.outputs.close)
        self._inputs = TrackInputs(self.core, self._track_input, self._tell, lambda: hardware.backlog_s)
        self.callback(self._inputs.close)
        self.applications = ApplicationMeters(self._systems.playback, hardware.rate, self._tell)
        self.callback(self.applications.close)
        self._speakers = SpeakerReference(hardware.rate, self._other_input, self._tell)
        self.callback(self._speakers.close)
        pair_out = functools.cache(self._pair_out)
        wiring = Wiring(source, sinks, self._inputs, pair_out, self._input_delay, self._speakers.ops)
        self.planner = Planner(hardware.rate, wiring, self._hosting, paused_keys)
        self.callback(self.planner.pool.close)
        with portaudio.ONE_AT_A_TIME:  # The main stream comes before any other device.
            self.follow(self._snapshot)
            hardware.start(self)
        for remark in hardware.remarks():
            self._tell(Noticed("info", remark))

    def _open_control_panel(self) -> None:
        try:
            self._hardware.open_control_panel(lambda text: self._tell(Noticed("warning", text)))
        except DpError as error:
            self._tell(Noticed("warning", str(error)))

    def _input_delay(self) -> int:
        return round(self.core.rate * (self._hardware.backlog_s + sum(link.backlog_s for link in self._links)))

    def _port(self, link: Link | None) -> Port | None:
        if not link:
            return None
        self._links.append(link)
        self.callback(link.wait_closed)
        self.callback(link.close)
        return link.ops

    def _input_link(self) -> Link | None:
        name, rate = self.devices.input, self.core.rate
        if ring := self._snapshot.listens_to:
            return SharedListener(ring, rate, MARGIN_S)
        return input_link(name, rate, lambda: self._snapshot.uxd, self._tell, self.devices.input_channels)

    def _other_input(self, name: str) -> Link:
        """Opens an input beside the main one: what an application or an output plays, or a second device."""
        if is_playback(name):
            return self._systems.playback.capture(name, self.core.rate)
        return self._systems.other_input(name.removeprefix(DEVICE), self.devices, self._hardware)

    def _track_input(self, name: str) -> Link | Port:
        if is_playback(name) or name.startswith(DEVICE):
            return self._other_input(name)
        link = input_link(name, self.core.rate, lambda: self._snapshot.uxd, self._tell)
        return link or self._hardware.channels_in(channels_in(name))

    def _pair_out(self, first: int) -> Port:
        try:
            return self._hardware.channels_out(first)
        except DpError as error:
            self._tell(Noticed("warning", f"The mixer cannot play on channel {first}. {error}"))
            return nowhere

    def _output_link(self) -> Link | None:
        name, rate = self.devices.output, self.core.rate
        if (address := uxd_address(name)) is not None:
            return UxdSender(encodable(address), rate)
        if name == STANDARD_OUTPUT:
            return StandardOutput(rate)
        if not name.startswith(FILE):
            return None
        asked = Path(encodable(name.removeprefix(FILE)))

        def opened(path: Path) -> None:
            if path != asked:
                self._tell(Noticed("info", f"{asked} exists, so the output goes to {path}."))

        return Recorder(asked, rate, self._tell, opened)
