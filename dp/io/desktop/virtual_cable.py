"""Virtual cables, which carry the voice to a chat on Windows and macOS, as dp Microphone does on Linux."""

import re
import sys

from dp.language import N_
from dp.state.devices import Device

CABLES = re.compile(
    r"CABLE(-[A-D])? Input|VoiceMeeter.* Input|Virtual Audio Cable|"
    r"BlackHole|VB-Cable|Loopback Audio|Soundflower",
    re.I,
)

# The free cable of each system that needs one, and its maker's page.
DOWNLOADS = {
    "win32": ("VB-CABLE", "https://vb-audio.com/Cable/"),
    "darwin": ("BlackHole", "https://existential.audio/blackhole/"),
}


def first_cable(available: tuple[Device, ...]) -> str | None:
    return next((d.name for d in available if d.outputs and CABLES.search(d.name)), None)


def cable_advice(available: tuple[Device, ...]) -> str:
    if sys.platform == "linux":
        return N_("For voice chat, `dp ctl virtual_microphone` makes a microphone that applications can pick.")
    if cable := first_cable(available):
        return N_(f"For voice chat, choose {cable!r} as dp's output, and that cable as the chat's microphone.")
    name, page = DOWNLOADS.get(sys.platform, DOWNLOADS["win32"])
    return N_(f"For voice chat, install a virtual cable, such as {name} from {page}, and choose it as the output.")
