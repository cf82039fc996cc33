"""Input devices that run on a clock of their own."""

import threading
import time
from collections.abc import Hashable, Sequence

from attrs import evolve

from dp.audio.core import Bus, Core, Node, Op
from dp.audio.devices import hotplug
from dp.audio.devices.portaudio import library
from dp.audio.devices.portaudio.late_input import LateInput
from dp.audio.devices.portaudio.library import Endpoint
from dp.audio.devices.portaudio.stream import Stream
from dp.audio.devices.watchdog import Watchdog
from dp.audio.link import Link, ring_for
from dp.audio.planner import Port
from dp.audio.ports import MARGIN_S, Listener, device_port, port
from dp.errors import DpError
from dp.state.devices import Device, Devices
from dp.state.event import RefusedError
from dp.state.events.devices import find_device

CHECK_S, RETRY_S, LONGEST_SCAN_INTERVAL_S = 0.1, 1, 60


class Capture:
    """A core that only captures an input device, with a clock bridge to the main core for each user of its channels."""

    def __init__(self, endpoint: Endpoint, devices: Devices, rate: int) -> None:
        self.core = Core(library.usable_rate(endpoint, devices), endpoint.channels, 0)
        self._rate = rate
        self._bridges: dict[Hashable, Listener] = {}
        self._program: list[Op] = []
        self._copy = Node("copy", rate)

    @property
    def delay_s(self) -> float:
        return max((bridge.delay_s for bridge in self._bridges.values()), default=0)

    @property
    def backlog_s(self) -> float:
        return max((bridge.backlog_s for bridge in self._bridges.values()), default=0)

    def port(self, channels: Sequence[int], user: Hashable = None) -> Port:
        """Returns a port that reads `channels`. `user` is any key: calls with the same key share one bridge."""
        if user not in self._bridges:
            ring, bus, rate = ring_for(0.5, self.core.rate), Bus(), self.core.rate
            self._program = [*self._program, *device_port("capture", rate, channels)(bus)]
            self._program += port("push", rate, ring=ring)(bus)
            self.core.submit(self._program)
            self._bridges[user] = Listener(self._rate, ring.memory)
        bridge = self._bridges[user]
        return lambda bus: [self._copy.on(bus), bridge.on(bus, MARGIN_S)]


def second_input(available: tuple[Device, ...], host_api: str, name: str) -> Device:
    """Finds a second input device by name. ASIO allows a process only one stream, so beside ASIO this uses WASAPI."""
    usable = tuple(device for device in available if device.host_api != library.ASIO)
    try:
        return find_device(usable, library.WASAPI if host_api == library.ASIO else host_api, name, "input")
    except RefusedError:
        if any(device.host_api == library.ASIO and device.name == name for device in available):
            raise DpError(f"ASIO runs one device at a time. Choose {name!r} by its WASAPI name.") from None
        raise


def find_second_input(host_api: str, name: str) -> Endpoint:
    device = second_input(library.list_devices(), host_api, name)
    return library.find(device.host_api, device.name, "input", (1, 2))


class OtherDevice(Link):
    """A second input device. It is opened and watched on its own thread, so the main stream never waits for it."""

    def __init__(self, name: str, devices: Devices, rate: int) -> None:
        self._name, self._devices, self._rate = name, evolve(devices, rate=None, exclusive=False), rate
        self._bridge: Capture | Listener | None = None
        self._planned = self._port = port("copy", rate)
        self._closing, self._last_problem = threading.Event(), ""
        self._fingerprint: object = None
        self._scan_at, self._scan_interval_s = 0.0, RETRY_S
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def backlog_s(self) -> float:
        return 2 * self._devices.block / self._rate + (self._bridge.backlog_s if self._bridge else 0)

    def ops(self, bus: Bus) -> list[Op]:
        self._planned = self._port
        return self._planned(bus)

    def poll(self) -> bool:
        return self._port is not self._planned

    def close(self) -> None:
        self._closing.set()

    def wait_closed(self) -> None:
        self._thread.join()  # PortAudio must not be restarted while this thread has a stream open.

    def _run(self) -> None:
        with library.on_another_thread():
            while not self._closing.is_set():
                try:
                    self._listen()
                except DpError as error:
                    if str(error) != self._last_problem:
                        self.problem = self._last_problem = str(error)
                self._closing.wait(RETRY_S)

    def _listen(self) -> None:
        endpoint = None
        try:
            with library.ONE_AT_A_TIME:
                endpoint = find_second_input(self._devices.host_api, self._name)
                capture = Capture(endpoint, self._devices, self._rate)
            bridged = capture.port((1, endpoint.channels))
            stream = Stream(capture.core, endpoint, None, self._devices)
        except (DpError, RefusedError):
            # JACK connects by name. Elsewhere a replugged device is a new one, which this process's list lacks.
            if endpoint and endpoint.device.host_api == library.JACK:
                raise
            if self._scan_is_due():
                self._listen_from_another_process()
            return
        with stream:
            watchdog = Watchdog(capture.core, stream.name, stream.connected)
            self._play(capture, bridged)
            while not self._closing.wait(CHECK_S):
                watchdog.check()

    def _scan_is_due(self) -> bool:
        """Whether to look for the device again. A scan starts a process, so scans back off until a hot-plug."""
        if (fingerprint := hotplug.fingerprint()) != self._fingerprint:
            self._fingerprint, self._scan_interval_s = fingerprint, RETRY_S
        elif time.monotonic() < self._scan_at:
            return False
        self._scan_interval_s = min(2 * self._scan_interval_s, LONGEST_SCAN_INTERVAL_S)
        self._scan_at = time.monotonic() + self._scan_interval_s
        return True

    def _listen_from_another_process(self) -> None:
        with LateInput(self._name, self._devices, self._closing) as late:
            if late.wait():
                bridge, silence = late.listener(self._rate), Node("copy", self._rate)
                self._play(bridge, lambda bus: [silence.on(bus), bridge.on(bus, MARGIN_S)])
                late.wait()

    def _play(self, bridge: Capture | Listener, bridged: Port) -> None:
        self._bridge, self._port, self._last_problem = bridge, bridged, ""
        self._fingerprint = None  # If the device is lost, scan again at once.
