"""The log in plain sentences, for History. They are English, and clients translate them with `tr_message`."""

import re
from collections.abc import Sequence

from attrs import frozen

from dp.language import N_
from dp.state.event import Action
from dp.state.store import Entry
from dp.state.story.sentences import sentence

MOST_LINES = 100
SOURCES = {
    "window": N_("the window"),
    "remote": N_("the remote"),
    "hotkey": N_("a hotkey"),
    "keyboard": N_("the keyboard"),
    "midi": N_("a MIDI control"),
    "osc": N_("an OSC client"),
    "python": N_("a script"),
    "http": N_("a script"),
    "websocket": N_("a script"),
    "dp ctl": N_("the command line"),
    "command line": N_("the command line"),
    "signal": N_("the system"),
}
_SOURCE = re.compile(r"(?P<transport>[^(,]*?)(?: \((?P<client>[^)]*)\))?(?:, (?P<account>.*) at .*)?", re.DOTALL)


@frozen
class Line:
    at: float
    text: str
    by: str  # Who asked for it, such as "a hotkey". Empty for what happened by itself.
    account: str = ""  # The account that asked, if it was on another machine.
    silenced: bool = False  # Whether it took the voice off the air.
    refused: bool = False  # If so, `text` is the reason for the refusal.


def _silenced(entry: Entry) -> bool:
    before, after = entry.before, entry.after
    return (
        (after.panic is not None and before.panic is None)
        or (after.input_muted and not before.input_muted)
        or (before.paths.output and not after.paths.output)
        or entry.event.type == "stream_lost"
    )


def _line(entry: Entry) -> Line | None:
    if not (text := sentence(entry)):
        return None
    source = _SOURCE.fullmatch(entry.source)
    who = (source["client"] or source["transport"]) if source else entry.source
    by = SOURCES.get(who, who) if isinstance(entry.event, Action) and who != "dp" else ""
    return Line(
        entry.event.at, text, by, (source and source["account"]) or "", _silenced(entry), entry.outcome != "applied"
    )


def story(entries: Sequence[Entry]) -> list[Line]:
    """Returns History's lines, newest first. Internal events are left out, and a fader's drag shows only its end."""
    lines: list[Line] = []
    later_gesture = None
    for entry in reversed(entries):
        gesture = (entry.event.gesture(), entry.source)
        if not (gesture[0] and gesture == later_gesture) and (line := _line(entry)):
            lines.append(line)
            later_gesture = gesture
        if len(lines) == MOST_LINES:
            break
    return lines
