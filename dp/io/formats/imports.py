"""The first step of any import: a file's bytes as one of dp's own documents."""

from pathlib import Path
from typing import Any

from dp.errors import DpError
from dp.io.formats.directpipe.preset import PRESET_ENDINGS, write_preset
from dp.io.formats.jsontext import decode_loosely, parse_document, read_limited
from dp.io.formats.presets.easy_effects import is_easy_effects, read_easy_effects
from dp.io.formats.presets.equalizer_apo import is_eq_text, read_eq_text
from dp.state.codec import InvalidError
from dp.state.model import Slot

ANY_PRESET_ENDINGS = (*PRESET_ENDINGS, ".txt", ".json")
LONGEST_NAME = 60


def parse_import(data: bytes, remarks: list[str], name: str = "") -> dict[str, Any]:
    """Parses a file by its content, not its name. Another program's preset becomes a .dppreset called `name`."""
    name = "".join(filter(str.isprintable, name))[:LONGEST_NAME]
    if is_eq_text(text := decode_loosely(data)):
        return write_preset(Slot(name or "EQ", (read_eq_text(text, remarks),)))
    if is_easy_effects(document := parse_document(data)):
        return write_preset(Slot(name or "Easy Effects", read_easy_effects(document, remarks)))
    return document


def read_import(path: Path, remarks: list[str]) -> dict[str, Any]:
    try:
        return parse_import(read_limited(path), remarks, path.stem)
    except InvalidError as error:
        raise DpError(f"Cannot read {path}: {error}.") from None
