"""RtMidi, through whichever binding has a wheel for this Python: python-rtmidi up to 3.12, and supriya-midi after.

Their ports have the same methods. They differ in how they name a MIDI system and what they pass to a callback.
"""

import contextlib
import ctypes
import sys
import time
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from typing import Any

from dp.errors import DpError

Receive = Callable[[Sequence[int]], None]
LAST_CALLBACK_S = 0.02


class PythonRtmidi:
    def __init__(self, api: str | None) -> None:
        import rtmidi

        self.api = getattr(rtmidi, f"API_{api}", rtmidi.API_UNSPECIFIED)
        self.MidiIn, self.MidiOut, self.Error = rtmidi.MidiIn, rtmidi.MidiOut, rtmidi.RtMidiError

    def listen(self, port: Any, receive: Receive) -> None:
        port.set_callback(lambda event, _: receive(event[0]))

    def close(self, port: Any) -> None:
        port.close_port()
        port.delete()


class SupriyaMidi:
    def __init__(self, api: str | None) -> None:
        if sys.platform == "linux":
            # The wheel's bundled libjack cannot talk to Debian's JACK server. Loading the system's first makes its
            # symbols win.
            with contextlib.suppress(OSError):
                ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)
        import supriya_midi

        self.api = supriya_midi.RtMidiAPI[api or "UNSPECIFIED"]
        self.MidiIn, self.MidiOut, self.Error = supriya_midi.MidiIn, supriya_midi.MidiOut, supriya_midi.RtMidiError
        self._listening: set[Any] = set()

    def listen(self, port: Any, receive: Receive) -> None:
        port.set_callback(lambda data, *_: receive(data))
        self._listening.add(port)

    def close(self, port: Any) -> None:
        if port in self._listening:
            # Closing holds the GIL, and crashes the process if a callback is waiting for it. Cancelling first makes
            # that rare, and dp restarts the MIDI process if it does happen.
            self._listening.remove(port)
            port.cancel_callback()
            time.sleep(LAST_CALLBACK_S)
        port.close_port()
        port.delete()


def load(api: str | None) -> PythonRtmidi | SupriyaMidi:
    """Returns whichever binding is installed. `api` is RtMidi's name for a MIDI system, such as LINUX_ALSA."""
    for module, binding in (("rtmidi", PythonRtmidi), ("supriya_midi", SupriyaMidi)):
        if find_spec(module):
            try:
                return binding(api)
            except ImportError as error:
                raise DpError(f"MIDI control is off: {module} does not load ({error}).") from None
    raise DpError("MIDI control is off: no MIDI library is installed. To build one, run: pip install python-rtmidi")
