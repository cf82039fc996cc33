"""A MIDI controller on JACK, through python-rtmidi."""

import contextlib
import os

import rtmidi


class Controller(contextlib.AbstractContextManager):
    def __init__(self, server, name="Desk"):
        os.environ["JACK_DEFAULT_SERVER"] = server.name
        self._out, self._in = (
            rtmidi.MidiOut(rtmidi.API_UNIX_JACK, name),
            rtmidi.MidiIn(rtmidi.API_UNIX_JACK, f"{name} lights"),
        )
        self.received = []
        self._in.set_callback(lambda event, _: self.received.append(event[0]))
        self._out.open_virtual_port("out")
        self._in.open_virtual_port("in")

    def send(self, *data):
        self._out.send_message(data)

    def __exit__(self, *_):
        for port in (self._out, self._in):
            port.close_port()
            port.delete()
