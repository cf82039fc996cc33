"""Scripts for `dp keys render`: lines of MILLISECONDS down|up KEY."""

import io
import json
import re
from pathlib import Path
from typing import NamedTuple

from dp.errors import DpError
from dp.io.formats.jsontext import read_limited
from dp.io.formats.key_names import key_named
from dp.state.codec import InvalidError, shown
from dp.state.keys import WINDOWS_CODES

FORMAT, VERSION = "dp-key-script", 1
MOST_LINES, LATEST_MS = 200_000, 3_600_000


class Stroke(NamedTuple):
    ms: float
    down: bool
    key: str
    line: int


def _stroke(words: list[str], line: int) -> Stroke:
    if len(words) != 3:
        raise InvalidError(f"must be MILLISECONDS down|up KEY, such as '250 down d', not {shown(' '.join(words))}")
    time, motion, key = words[0], words[1].lower(), key_named(words[2])
    if not re.fullmatch(r"[0-9]+\.?[0-9]*|\.[0-9]+", time) or float(time) > LATEST_MS:
        raise InvalidError(f"the time must be from 0 to {LATEST_MS} ms, such as 250 or 12.5, not {shown(time)}")
    if motion not in ("down", "up"):
        raise InvalidError(f"the second word must be down or up, not {shown(words[1])}")
    if key not in WINDOWS_CODES:
        raise InvalidError(f"the key must be one such as 'd', 'space' or 'f13', not {shown(words[2])}")
    return Stroke(float(time), motion == "down", key, line)


def _check_version(comment: str) -> None:
    """Refuses a script of another version. The version is in a comment, so that the first release can ignore it."""
    match comment.lower().split():
        case [name, version] if name == FORMAT and version.isdecimal() and version != str(VERSION):
            raise InvalidError(f"it is version {version[:20]}, and this dp reads version {VERSION}")


def read_script(path: Path) -> list[Stroke]:
    """Reads a script's key strokes, sorted by time and then by line."""
    data, strokes = read_limited(path), []
    # Only comments can hold more than ASCII, so their code page does not matter.
    text = data.decode(json.detect_encoding(data), "replace").rstrip("\x00\x1a")
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if number > MOST_LINES:
            raise DpError(f"Cannot read {path}: it has over {MOST_LINES} lines.")
        content, _, comment = line.partition("#")
        try:
            if words := content.split(maxsplit=3):
                strokes.append(_stroke(words, number))
            else:
                _check_version(comment)
        except InvalidError as error:
            raise DpError(f"Cannot read {path}: line {number}: {error}.") from None
    if not strokes:
        raise DpError(f"{path} has no lines of MILLISECONDS down|up KEY.")
    return sorted(strokes, key=lambda stroke: stroke.ms)
