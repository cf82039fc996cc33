"""Notices when the sound server feeds dp its own virtual microphone.

It does so by itself once that is the default source, as it becomes when no real one is plugged in.
"""

import contextlib
import os
import re
import subprocess
import threading
from collections.abc import Callable, Iterator

from attrs import evolve

from dp.audio.devices import hotplug
from dp.audio.devices.portaudio.library import JACK
from dp.state.devices import is_hardware
from dp.state.event import Event
from dp.state.events.notices import Noticed
from dp.state.snapshot import Snapshot

OWN_SOURCE = "dp_microphone"
TICK_S, CALM_TICKS, PACTL_TIMEOUT_S = 1, 5, 3
WARNING = (
    "dp's input is its own dp Microphone, which is silenced so that it cannot feed back. "
    "Make a real microphone the system's default input, or choose another input."
)


def _pactl(*words: str) -> str:
    untranslated = {**os.environ, "LC_ALL": "C"}
    return subprocess.run(
        ["pactl", *words],
        env=untranslated,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=PACTL_TIMEOUT_S,
        check=True,
    ).stdout.decode(errors="replace")


def _sources_heard() -> set[str]:
    """The numbers of those that this process records from."""
    streams = _pactl("list", "source-outputs").split("\nSource Output #")
    own = [stream for stream in streams if f'\tapplication.process.id = "{os.getpid()}"' in stream]
    return {number for stream in own for number in re.findall(r"^\tSource: (\d+)", stream, re.M)}


def _own_source() -> set[str]:
    return set(re.findall(rf"^(\d+)\t{OWN_SOURCE}\t", _pactl("list", "short", "sources"), re.M))


def _at_risk(snapshot: Snapshot) -> bool:
    devices = snapshot.devices
    through_the_server = is_hardware(devices.input) and "(hw:" not in devices.input
    return "virtual" in snapshot.outlets and devices.host_api != JACK and bool(through_the_server or snapshot.mix)


class FeedbackWatch:
    def __init__(self, tell: Callable[[Event], None], wake: Callable[[], None]) -> None:
        self._tell, self._wake = tell, wake
        self._looped = self._warned = False

    def made_safe(self, snapshot: Snapshot) -> Snapshot:
        if not self._looped:
            return snapshot
        return evolve(snapshot, sends={path: volume for path, volume in snapshot.sends.items() if path != "virtual"})

    @contextlib.contextmanager
    def watching(self, latest: Callable[[], Snapshot]) -> Iterator[None]:
        """For one session. The next starts from what was found."""
        ended = threading.Event()
        threading.Thread(target=self._watch, args=(latest, ended), daemon=True).start()
        try:
            yield
        finally:
            ended.set()

    def _watch(self, latest: Callable[[], Snapshot], ended: threading.Event) -> None:
        """Asking every second costs 1% of a core, so that is only for just after a change, and during a loop."""
        known: set[str] | None = None
        before, ticks = None, 0
        while not ended.wait(TICK_S):
            now = (at_risk := _at_risk(latest())) and hotplug.fingerprint()
            before, ticks = now, ticks + 1 if now == before else 0
            if ticks > CALM_TICKS and ticks % CALM_TICKS and not self._looped:
                continue
            with contextlib.suppress(OSError, subprocess.SubprocessError):
                heard = _sources_heard() if at_risk else set()
                if heard != known:
                    self._take(bool(heard and heard & _own_source()), bool(heard))
                    known = heard

    def _take(self, looped: bool, listening: bool) -> None:
        if looped and not self._warned:
            self._tell(Noticed("warning", WARNING))
        if listening:  # A stream that only closes and opens again is no news.
            self._warned = looped
        if looped != self._looped:
            self._looped = looped
            self._wake()
