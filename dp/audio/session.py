"""One choice of devices, opened: a core, a planner, and whatever drives and feeds them."""

import contextlib
import time
from pathlib import Path

from dp.audio import portaudio
from dp.audio.core import Core
from dp.audio.planner import Planner, Port, Wiring
from dp.audio.ports import device_port, nowhere, port
from dp.audio.pumps import FilePlayer, FileWriter, Pump
from dp.errors import DpError
from dp.state.devices import DEMO, FILE, Devices, is_hardware, is_stand_in
from dp.state.model import Stream
from dp.state.snapshot import Snapshot

DEMO_VOICE = Path(__file__).with_name("data") / "demo.ogg"
DEFAULT_RATE = 48000
FIRST_CALLBACK_S, STALL_S = 3.0, 0.75


class Session(contextlib.ExitStack):
    def __init__(self, snapshot: Snapshot) -> None:
        super().__init__()
        self.devices = snapshot.devices
        self.remarks: list[str] = []
        self._pumps: list[Pump] = []
        self._frames = 0
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(self.close)
            self._open(snapshot)
            on_failure.pop_all()

    def follow(self, snapshot: Snapshot) -> None:
        self.core.submit(self.planner.plan(snapshot))

    def describe(self) -> Stream:
        statistics = self.core.statistics()
        latency_s = self._device_latency_s + self._block / self.rate
        return Stream(self.rate, self._block, round(1000 * latency_s, 2), statistics.realtime)

    def check(self) -> None:
        """Raises if audio no longer flows. After a suspend the callbacks can stop with no error."""
        for pump in self._pumps:
            if pump.problem:
                raise DpError(pump.problem)
        frames, now = self.core.statistics().frames, time.monotonic()
        if frames != self._frames:
            self._frames, self._deadline = frames, now + STALL_S
        elif now > self._deadline:
            raise DpError(f"Audio from {self._name} has stopped. dp waits for it.")

    def _open(self, snapshot: Snapshot) -> None:
        devices = self.devices
        source = _find(devices, "input", devices.input, devices.input_channels)
        sink = _find(devices, "output", devices.output, devices.output_channels)
        hardware = source or sink
        self.rate = devices.rate or (hardware.device.rate if hardware else DEFAULT_RATE)
        self.core = Core(self.rate, source.channels if source else 0, sink.channels if sink else 0)
        wiring = Wiring(self._source(source), {"output": self._sink(sink)}, input_delay=2 * devices.block)
        self.planner = Planner(self.rate, wiring)
        self.follow(snapshot)

        if hardware:
            stream = self.enter_context(portaudio.Stream(self.core, source, sink, devices.block))
            self._name, self._device_latency_s = stream.name, stream.latency_s
            stream.start()
        else:
            self._name, self._device_latency_s = "dp's own clock", 0.0
            self.callback(self.core.stop_clock)
            self.core.start_clock(devices.block)
        self._deadline = time.monotonic() + FIRST_CALLBACK_S
        while not self._frames:
            time.sleep(0.002)
            self.check()
        self._block = self.core.statistics().block

    def _source(self, endpoint: portaudio.Endpoint | None) -> Port:
        name = self.devices.input
        if endpoint:
            return device_port(
                "capture", self.rate, [min(c, endpoint.channels) for c in self.devices.input_channels]
            )
        if not is_stand_in(name):
            return port("copy", self.rate)
        from dp.audio.files import AudioFile

        file = self.enter_context(AudioFile(DEMO_VOICE if name == DEMO else Path(name.removeprefix(FILE))))
        player = FilePlayer(file, self.rate)
        self._pumps.append(self.enter_context(player))
        return port("pull", self.rate, ring=player.ring)

    def _sink(self, endpoint: portaudio.Endpoint | None) -> Port:
        name = self.devices.output
        if endpoint:
            return device_port(
                "playback", self.rate, [min(c, endpoint.channels) for c in self.devices.output_channels]
            )
        if not is_stand_in(name):
            return nowhere
        path = Path(name.removeprefix(FILE))
        writer = FileWriter(path, self.rate)
        if writer.path != path:
            self.remarks.append(f"{path} exists, so the output goes to {writer.path}.")
        self._pumps.append(self.enter_context(writer))
        return port("push", self.rate, ring=writer.ring)


def _find(
    devices: Devices, side: portaudio.Side, name: str, channels: tuple[int, ...]
) -> portaudio.Endpoint | None:
    return portaudio.find(devices.host_api, name, side, channels) if is_hardware(name) else None
