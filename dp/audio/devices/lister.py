"""Lists devices in a process of its own. One with a stream open cannot: its list is frozen."""

import contextlib

from dp.audio.devices.portaudio.library import list_devices
from dp.errors import DpError
from dp.ipc.parent import Parent

if __name__ == "__main__":
    with contextlib.suppress(DpError):
        Parent().send(list_devices())
