"""The MIDI process. RtMidi calls Python on the driver's own thread, which on JACK is the real-time one.

In the control process that thread would wait for the GIL during any busy moment, and cause dropouts.
"""

import contextlib
import os
import sys
import time

from dp.errors import DpError
from dp.io.controls.midi.message import MidiMessage
from dp.io.controls.midi.ports import Ports
from dp.ipc.parent import Parent, ParentGoneError

LOOK_S = 1.0


def _serve(parent: Parent) -> None:
    """It is sent MidiMessages, and lists of the devices that want feedback. It sends MidiMessages and ports."""
    wanted: list[str] = []
    look_at = 0.0
    with Ports(parent.send) as ports:
        while True:
            if time.monotonic() >= look_at:
                look_at = time.monotonic() + LOOK_S
                ports.refresh(lambda device: any(part.casefold() in device.casefold() for part in wanted))
                parent.send({"inputs": ports.inputs, "outputs": ports.outputs})
            for message in parent.receive(max(0, look_at - time.monotonic())):
                if isinstance(message, MidiMessage):
                    ports.send(message)
                else:
                    wanted[:], look_at = message, 0.0


if __name__ == "__main__":
    sys.setswitchinterval(0.0002)
    os.environ["JACK_NO_START_SERVER"] = "1"
    line = Parent()
    with contextlib.suppress(ParentGoneError):
        try:
            _serve(line)
        except DpError as error:
            line.send({"problem": str(error)})
