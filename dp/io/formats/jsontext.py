"""The one place where JSON from outside is read."""

import json
import re
from pathlib import Path
from typing import Any

import orjson

from dp.errors import DpError
from dp.state.codec import InvalidError

DEEPEST = 32
LARGEST_FILE = 32 * 2**20
LARGEST_BY_HAND = 4 * 2**20  # Only a smaller file is searched for comments.
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_COMMENT = re.compile(rf"{_STRING}|((?://|#)[^\r\n]*|/\*[\s\S]*?\*/)|/\*[\s\S]*")
_TRAILING_COMMA = re.compile(rf"{_STRING}|(,)(?=\s*+[\]}}])")
_NOT_A_NUMBER = re.compile(rf"{_STRING}|(-?\b(?:NaN|Infinity)\b)")
_ESCAPE = re.compile(r'\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4}|(.))')
BACKSLASH_HINT = r"has a single \, which JSON reads as an escape. Write / or \\ between folders"


def _too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(DEEPEST + 1):
        containers = [item for item in level if isinstance(item, dict | list)]
        if not containers:
            return False
        level = [item for c in containers for item in (c.values() if isinstance(c, dict) else c)]
    return True


def parse(text: bytes | str) -> Any:
    """Strict JSON: no NaN or infinity, and no deeper than DEEPEST."""
    try:
        value = orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise InvalidError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    if len(text) > 2 * DEEPEST and _too_deep(value):
        raise InvalidError(f"nested more than {DEEPEST} deep")
    return value


def _blanked(pattern: re.Pattern[str], text: str) -> str:
    """Turns the pattern's group into spaces, so that an error keeps its line and column."""
    return pattern.sub(lambda found: re.sub(r"\S", " ", found[1]) if found[1] else found[0], text)


def _parse_by_hand(text: str) -> Any:
    """JSON as people type it, with comments and trailing commas."""
    try:
        return parse(text)
    except InvalidError:
        if len(text) > LARGEST_BY_HAND:
            raise
    text = _blanked(_TRAILING_COMMA, _blanked(_COMMENT, text))
    # Scripts write NaN and Infinity, which are not JSON. Quoted, each spoils only its own field.
    text = _NOT_A_NUMBER.sub(lambda found: f'"{found[1]}"' if found[1] else found[0], text)
    try:
        return parse(text)
    except InvalidError:
        if stray := next((found for found in _ESCAPE.finditer(text) if found[1]), None):
            line = text.count("\n", 0, stray.start()) + 1
            raise InvalidError(f"line {line} {BACKSLASH_HINT}") from None
        raise


def decode_loosely(data: bytes) -> str:
    """Decodes text whose meaning is all in ASCII. What is not Unicode is read as Windows' Western code page."""
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    return text.rstrip("\x00\x1a")


def parse_document(data: bytes) -> dict[str, Any]:
    """A JSON object as an editor may have saved it: UTF-8 or UTF-16, with or without a byte-order mark."""
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InvalidError(f"line {line} is not UTF-8 or UTF-16. Save it again as UTF-8") from None
    if not (text := text.rstrip("\x00\x1a")).strip():
        raise InvalidError("it is empty")
    if not isinstance(value := _parse_by_hand(text), dict):
        raise InvalidError("it is not a JSON object")
    return value


def read_limited(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise DpError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > LARGEST_FILE:
        raise DpError(f"Cannot read {path}: it is over {LARGEST_FILE >> 20} MB.")
    return data


def read_document(path: Path) -> dict[str, Any]:
    try:
        return parse_document(read_limited(path))
    except InvalidError as error:
        raise DpError(f"Cannot read {path}: {error}.") from None


def pretty(value: Any) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE)


def compact(value: Any) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_NON_STR_KEYS)
