"""Numbers that arrive as text: in a route, or from a sender that has no other type."""

import re

_NUMBER = re.compile(r"[-+]?([0-9]{1,15}\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
LONGEST = 32


def number_in_text(text: str) -> float | None:
    """The number in `text`, or None unless it is a plain, finite decimal. `float` would also take "nan" and "1_0"."""
    if len(text) > LONGEST or not _NUMBER.fullmatch(text := text.strip()):
        return None
    return int(text) if text.isdecimal() else float(text)
