"""dp receive"""

import contextlib
import signal
import sys
import time
from argparse import Namespace
from typing import Any

from attrs import evolve

from dp.audio import memory
from dp.audio.devices.systems import SoundSystems
from dp.audio.engine import Engine
from dp.audio.shared_ring import receiver_ring_name
from dp.errors import DpError
from dp.state.devices import DEMO, NONE, STANDARD_OUTPUT, Devices, is_hardware
from dp.state.event import RefusedError
from dp.state.events.devices import StreamLost, StreamOpened, find_device, find_host_api
from dp.state.events.notices import Noticed
from dp.state.snapshot import Snapshot


class _DoneError(Exception):
    pass


class _Terminal:
    """Stands in for the engine's parent, the control process. It sends one snapshot and prints what comes back."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._unsent, self._output = [snapshot], snapshot.devices.output
        self.failure = ""

    def receive(self, timeout: float | None) -> list[Any]:
        if self.failure:
            raise _DoneError
        unsent, self._unsent = self._unsent, []
        time.sleep(timeout or 0)
        return unsent

    def wake(self) -> None:
        """Does nothing: the engine calls `receive` again within a second anyway."""

    def send(self, message: object) -> None:
        if isinstance(message, StreamOpened):
            print(
                f"Receiving at {message.stream.rate} Hz. It is silent until dp's receiver path is on.",
                file=sys.stderr,
            )
        elif isinstance(message, StreamLost) and not is_hardware(self._output):
            self.failure = message.reason  # Unlike a device, a file or a pipe does not come back.
        elif isinstance(message, StreamLost | Noticed):
            print(message.reason if isinstance(message, StreamLost) else message.text, file=sys.stderr)


def _devices(arguments: Namespace) -> Devices:
    output = STANDARD_OUTPUT if arguments.output == "-" else arguments.output
    devices = Devices("", NONE, output, arguments.rate, arguments.block)
    if output in ("", DEMO) or (output == STANDARD_OUTPUT and sys.stdout.isatty()):
        raise DpError("Name a device or file:PATH with --output, or pipe the audio to another program.")
    if not is_hardware(output):
        return devices
    systems = SoundSystems()
    if not (available := systems.devices()) and systems.problem:
        raise DpError(systems.problem)
    try:
        device = find_device(available, find_host_api(available, arguments.host_api or ""), output, "output")
    except RefusedError as refusal:
        raise DpError(f"{refusal}.") from None
    return evolve(devices, host_api=device.host_api, output=device.name, output_id=device.id)


def receive(arguments: Namespace) -> None:
    memory.tune_for_audio()
    devices = _devices(arguments)
    terminal = _Terminal(Snapshot(devices, listens_to=receiver_ring_name()))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt, _DoneError):
        Engine(terminal).run()
    if terminal.failure and devices.output != STANDARD_OUTPUT:
        raise DpError(terminal.failure)
