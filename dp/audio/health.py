"""Notices what a running stream cannot tell by itself: an input that gives nothing, and headphones that have gone."""

import sys
from collections.abc import Callable

from dp.language import N_
from dp.state.devices import is_hardware
from dp.state.event import Event
from dp.state.events.devices import InputChecked
from dp.state.events.outputs import MonitorChanged
from dp.state.model import Stream
from dp.state.snapshot import SILENCE_DB, Level, Snapshot

SILENT_AFTER_S, UNPLUGGED_AFTER_S = 3, 0.5
CAUSES = {
    "darwin": N_(
        "macOS may be refusing dp the microphone: allow it in System Settings, Privacy & Security, Microphone."
    ),
    "win32": N_("Check its mute button, and that Windows' privacy settings let desktop apps use the microphone."),
}
USUAL_CAUSE = N_("Check its mute button, and that it is not muted in the system's sound settings.")
LOOP = N_("dp's output leads back into its input, so it hears only itself. Choose a real microphone as the input.")
NO_GAIN = N_("The input gain is at zero. Turn it up.")


class InputWatch:
    """Reports a silent or looped input. A live microphone has some noise, so pure silence means muted or blocked."""

    def __init__(self, tell: Callable[[Event], None], platform: str = sys.platform) -> None:
        self._tell, self._cause = tell, CAUSES.get(platform, USUAL_CAUSE)
        self._heard_at: float | None = None
        self._problem = ""

    def stream_lost(self) -> None:
        """Forgets the reported problem, as AppState does when the stream is lost."""
        self._heard_at, self._problem = None, ""

    def check(self, snapshot: Snapshot, level: Level, loops: bool, now: float) -> None:
        if self._heard_at is None or level.peak_db > SILENCE_DB or not is_hardware(snapshot.devices.input):
            self._heard_at = now
        problem = LOOP if loops else ""
        if not problem and now - self._heard_at >= SILENT_AFTER_S:
            problem = N_(f"The microphone gives only silence. {self._cause}") if snapshot.input_gain else NO_GAIN
        if problem != self._problem:
            self._problem = problem
            self._tell(InputChecked(problem))


class MonitorWatch:
    """Reports whether headphones on a sound server are connected. Elsewhere the monitor process reports this."""

    def __init__(self, tell: Callable[[Event], None]) -> None:
        self._tell, self._reported = tell, MonitorChanged()
        self._connected_at: float | None = None

    def check(self, name: str, stream: Stream | None, connected: bool, now: float) -> None:
        """Reports changes. `name` is empty with no such headphones. `stream` is None while the main stream is lost."""
        if connected or not (name and stream) or self._connected_at is None:
            self._connected_at = now
        if not (name and stream):
            status = MonitorChanged()
        elif connected:
            status = MonitorChanged(stream)
        elif now - self._connected_at >= UNPLUGGED_AFTER_S:
            status = MonitorChanged(problem=N_(f"The output {name!r} is not connected. dp waits for it."))
        else:
            return
        if status != self._reported:
            self._reported = status
            self._tell(status)
