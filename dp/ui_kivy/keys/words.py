"""Display text for a lane's key, sound, effect and track."""

import re
from pathlib import PureWindowsPath

from dp.io.formats.key_names import SIGNS
from dp.language import tr
from dp.state.model import AppState
from dp.state.soundboard import SYNTHESISED, Lane


def key_text(key: str) -> str:
    """Returns the key's label on a US keyboard."""
    spaced = re.sub(r"^(left|right|numpad|page|caps|scroll|print)\B", r"\1 ", key)
    return SIGNS.get(key) or spaced.capitalize() or tr("None")


def sound_text(sound: str) -> str:
    """Returns a built-in sound's label, or the file's name. PureWindowsPath splits at either kind of slash."""
    return (
        tr("Built-in {sound}", sound=tr(sound.removeprefix("dp:")))
        if sound in SYNTHESISED
        else PureWindowsPath(sound).name or tr("None")
    )


def summary(state: AppState, lane: Lane) -> str:
    effect = tr(state.catalogue[lane.hold.effect].label) if lane.hold else ""
    return " · ".join(filter(None, [lane.key and key_text(lane.key), lane.sound and sound_text(lane.sound), effect]))


def track_text(state: AppState, id: int) -> str:
    return next(
        (track.name for track in state.setup.mixer.tracks if track.id == id), tr("Track {id}, which is gone", id=id)
    )
