"""The MIDI process. RtMidi calls Python on the driver's own thread, which on JACK is the real-time one.

In the control process that thread would wait for the GIL during any busy moment, and cause dropouts.
"""

import contextlib
import os
import sys
import time

from dp.errors import DpError
from dp.io.controls.midi.message import MidiMessage
from dp.io.controls.midi.ports import Needed, Ports
from dp.io.controls.midi.report import PortReport
from dp.ipc.parent import Parent, ParentGoneError

REFRESH_S = 1.0


def _serve(parent: Parent) -> None:
    """Receives Needed and MidiMessages to send. Sends the MidiMessages that arrive, and PortReports."""
    needed, refresh_at = Needed(), 0.0
    with Ports(parent.send) as ports:
        while True:
            if time.monotonic() >= refresh_at:
                refresh_at = time.monotonic() + REFRESH_S
                ports.refresh(needed)
                names = (ports.inputs, ports.outputs, ports.devices, ports.busy)
                parent.send(PortReport(ports.problem, *map(tuple, names)))
            for message in parent.receive(max(0, refresh_at - time.monotonic())):
                if isinstance(message, MidiMessage):
                    ports.send(message)
                else:
                    needed, refresh_at = message, 0.0


if __name__ == "__main__":
    sys.setswitchinterval(0.0002)
    os.environ["JACK_NO_START_SERVER"] = "1"
    control = Parent()
    with contextlib.suppress(ParentGoneError):
        try:
            _serve(control)
        except DpError as error:
            control.send(PortReport(str(error)))
