"""Plays one file on the default output, in a process of its own, and reports what went wrong."""

import contextlib
import time

import soundfile

from dp.audio.devices.systems import SoundSystems
from dp.audio.planner import Hosting
from dp.audio.session import Session
from dp.errors import DpError
from dp.ipc.parent import Parent, ParentGoneError
from dp.state.devices import FILE, Devices
from dp.state.snapshot import Snapshot

BLOCK, CHECK_S = 1024, 0.02


def _play(parent: Parent, path: str) -> None:
    seconds, systems = soundfile.info(path).duration, SoundSystems()
    if not (output := next((device for device in systems.devices() if device.default_output), None)):
        raise DpError("there is no default output to play it on")
    devices = Devices(output.host_api, FILE + path, output.name, block=BLOCK, output_id=output.id)
    with Session(Snapshot(devices), Hosting(lambda _: None), systems) as session:
        end = time.monotonic() + seconds
        while (left_s := end - time.monotonic()) > 0:
            session.check()  # A PulseAudio stream connects only while it is polled.
            parent.receive(min(left_s, CHECK_S))


if __name__ == "__main__":
    line = Parent()
    with contextlib.suppress(ParentGoneError):
        try:
            _play(line, line.receive(None)[0])
        except (DpError, OSError, soundfile.SoundFileError) as error:
            line.send(str(error).rstrip("."))
