"""A MIDI controller on JACK, through the binding that dp would use."""

import contextlib
import os

from dp.io.controls.midi import rtmidi_binding


class Controller(contextlib.AbstractContextManager):
    def __init__(self, server, name="Desk"):
        os.environ["JACK_DEFAULT_SERVER"] = server.name
        rtmidi = self._rtmidi = rtmidi_binding.load("UNIX_JACK")
        self._out, self._in = rtmidi.MidiOut(rtmidi.api, name), rtmidi.MidiIn(rtmidi.api, f"{name} lights")
        self.received = []
        rtmidi.listen(self._in, self.received.append)
        self._out.open_virtual_port("out")
        self._in.open_virtual_port("in")

    def send(self, *data):
        self._out.send_message(data)

    def __exit__(self, *_):
        for port in (self._out, self._in):
            self._rtmidi.close(port)
