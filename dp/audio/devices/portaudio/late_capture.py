"""A child process that captures a device which the engine cannot see, as PortAudio's list is frozen while streaming.

The process sends an empty `problem` once it is filling the shared ring. On failure it sends the cause, and exits.
"""

import contextlib

from dp.audio.core import Bus, Core, Ring
from dp.audio.devices.portaudio import library
from dp.audio.devices.portaudio.capture import CHECK_S, find_second_input
from dp.audio.devices.portaudio.late_input import CAPACITY
from dp.audio.devices.portaudio.stream import Stream
from dp.audio.devices.watchdog import Watchdog
from dp.audio.ports import device_port, port
from dp.errors import DpError
from dp.ipc import shared_memory
from dp.ipc.parent import Parent, ParentGoneError
from dp.state.devices import Devices
from dp.state.event import RefusedError


def _capture(parent: Parent, name: str, devices: Devices, ring: str) -> None:
    memory, _ = shared_memory.attach(ring, Ring.size(CAPACITY))
    shared_memory.remove(ring)  # Both processes have mapped it, so unlink it now and a kill cannot leak it.
    endpoint = find_second_input(devices.host_api, name)
    rate, bus = library.usable_rate(endpoint, devices), Bus()
    core, push = Core(rate, endpoint.channels, 0), port("push", rate, ring=Ring(rate, CAPACITY, memory))
    core.submit([*device_port("capture", rate, (1, endpoint.channels))(bus), *push(bus)])
    with Stream(core, endpoint, None, devices) as stream:
        watchdog = Watchdog(core, stream.name, stream.connected)
        parent.send({"problem": ""})
        while True:
            parent.receive(CHECK_S)  # Raises ParentGoneError when the engine stops this process.
            watchdog.check()


if __name__ == "__main__":
    engine = Parent()
    with contextlib.suppress(ParentGoneError):
        try:
            _capture(engine, **engine.receive(None, most=1)[0])
        except (DpError, RefusedError, OSError) as error:
            engine.send({"problem": str(error)})
