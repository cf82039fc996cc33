"""Which MIDI system this machine has. Asking RtMidi for one that is absent prints errors, or starts a server."""

import os
import sys
from pathlib import Path


def _jack_is_running() -> bool:
    if sys.platform != "linux":
        return False
    server = os.environ.get("JACK_DEFAULT_SERVER", "default")
    return any(Path("/dev/shm").glob(f"jack_{server}_{os.getuid()}_*"))


def inputs_are_exclusive() -> bool:
    """Whether an input that dp opens is lost to every other program, as it is with most WinMM drivers."""
    return midi_api() == "WINDOWS_MM"


def midi_api() -> str | None:
    if sys.platform != "linux":
        return "MACOSX_CORE" if sys.platform == "darwin" else "WINDOWS_MM"
    if Path("/dev/snd/seq").exists():  # JACK would show the same devices again, so it is not used as well.
        return "LINUX_ALSA"
    return "UNIX_JACK" if _jack_is_running() else None
