"""What applications are called, and what dp calls its own nodes and ports."""

import hashlib
import re

from dp.audio.devices.directory import label_of, printable
from dp.audio.devices.graph import Node

# Names of libraries, not applications. Discord plays as "WEBRTC VoiceEngine", and Electron programs as "Chromium".
GENERIC_NAMES = re.compile(r"WEBRTC VoiceEngine|Chromium|Chrome|SDL Application|FMOD.*|OpenAL Soft|.*ALSA.*", re.I)
INTERPRETERS = re.compile(r"wine.*|python.*|java|electron|chrome|chromium.*")


def program_of(node: Node) -> str:
    return printable(node.get("application.process.binary"))


def application_of(node: Node) -> str:
    name, program = printable(node.get("application.name")) or label_of(node), program_of(node)
    if GENERIC_NAMES.fullmatch(name) and program and not INTERPRETERS.fullmatch(program):
        return program
    return re.sub(r"^(Chromium|Google Chrome) input$", r"\1", name)


def port_name(track_input: str) -> str:
    """Returns a port name for a track input: readable in a patchbay, with a hash that makes it unique."""
    readable = re.sub(r"[^A-Za-z0-9]+", "_", track_input)[:24].strip("_")
    return f"{readable}_{hashlib.sha256(track_input.encode()).hexdigest()[:6]}"


def virtual_output_name(track_input: str) -> str:
    return f"dp_{port_name(track_input)}"
