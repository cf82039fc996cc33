"""A key as people write it, in a profile, a script or a command."""

from dp.state.keys import ALIASES, WINDOWS_CODES

SIGNS = {
    "semicolon": ";",
    "equal": "=",
    "comma": ",",
    "minus": "-",
    "period": ".",
    "slash": "/",
    "grave": "`",
    "bracketleft": "[",
    "backslash": "\\",
    "bracketright": "]",
    "quote": "'",
}
_OTHER_NAMES = ALIASES | {sign: name for name, sign in SIGNS.items()}


def key_named(text: str) -> str:
    """dp's name for "F13", "Esc", "Left Shift" or ";". What names no key is left as it is, for an error to quote."""
    word = "".join(text.lower().split())
    name = _OTHER_NAMES.get(word, word)
    return name if name in WINDOWS_CODES else text
