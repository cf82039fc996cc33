"""Detects hot-plug cheaply. Asking PortAudio for its devices takes a tenth of a second."""

import contextlib
import ctypes
import functools
import os
import sys

from dp.audio.devices.portaudio import jack

if sys.platform == "win32":

    def fingerprint() -> object:
        return ctypes.windll.winmm.waveInGetNumDevs(), ctypes.windll.winmm.waveOutGetNumDevs()

elif sys.platform == "darwin":
    SYSTEM_OBJECT = 1

    @functools.cache
    def _core_audio() -> ctypes.CDLL:
        return ctypes.CDLL("/System/Library/Frameworks/CoreAudio.framework/CoreAudio")

    def fingerprint() -> object:
        device_list = (ctypes.c_uint32 * 3)(int.from_bytes(b"dev#"), int.from_bytes(b"glob"), 0)
        size = ctypes.c_uint32()
        _core_audio().AudioObjectGetPropertyDataSize(SYSTEM_OBJECT, device_list, 0, None, ctypes.byref(size))
        return size.value

else:

    def fingerprint() -> object:
        """Returns a value that changes on hot-plug.

        It lists ALSA's device nodes and JACK's client semaphores, without dp's own.
        """
        names: set[str] = set()
        for folder, prefix in (("/dev/snd", ""), ("/dev/shm", "jack")):
            with contextlib.suppress(OSError):
                names.update(name for name in os.listdir(folder) if name.startswith(prefix))  # noqa: PTH208
        return {name for name in names if not jack.is_our_semaphore(name)}
