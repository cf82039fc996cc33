"""Names for physical keys, after what a US keyboard has in that place, and combinations of them.

Each has its Windows virtual-key code, which is how DirectPipe stores it.
"""

import string
from collections.abc import Collection

from dp.state.codec import InvalidError, shown

MODIFIERS = ("ctrl", "alt", "shift", "super")
MODIFIER_KEYS = {side + modifier: modifier for modifier in MODIFIERS for side in ("left", "right")}
ALIASES = {"control": "ctrl", "option": "alt", "cmd": "super", "win": "super", "esc": "escape", "return": "enter"}

WINDOWS_CODES = {
    **{character: ord(character.upper()) for character in string.ascii_lowercase + string.digits},
    **{f"f{number}": 0x6F + number for number in range(1, 25)},
    **{f"numpad{digit}": 0x60 + digit for digit in range(10)},
    "backspace": 0x08,
    "tab": 0x09,
    "enter": 0x0D,
    "pause": 0x13,
    "escape": 0x1B,
    "space": 0x20,
    "pageup": 0x21,
    "pagedown": 0x22,
    "end": 0x23,
    "home": 0x24,
    "left": 0x25,
    "up": 0x26,
    "right": 0x27,
    "down": 0x28,
    "insert": 0x2D,
    "delete": 0x2E,
    "multiply": 0x6A,
    "add": 0x6B,
    "subtract": 0x6D,
    "decimal": 0x6E,
    "divide": 0x6F,
    "scrolllock": 0x91,
    "semicolon": 0xBA,
    "equal": 0xBB,
    "comma": 0xBC,
    "minus": 0xBD,
    "period": 0xBE,
    "slash": 0xBF,
    "grave": 0xC0,
    "bracketleft": 0xDB,
    "backslash": 0xDC,
    "bracketright": 0xDD,
    "quote": 0xDE,
    "capslock": 0x14,
    "printscreen": 0x2C,
    "menu": 0x5D,
    "leftsuper": 0x5B,
    "rightsuper": 0x5C,
    "leftshift": 0xA0,
    "rightshift": 0xA1,
    "leftctrl": 0xA2,
    "rightctrl": 0xA3,
    "leftalt": 0xA4,
    "rightalt": 0xA5,
}
KEY_NAMES = {code: name for name, code in WINDOWS_CODES.items()}
# Nobody types with these, so they can be a hotkey with no modifier.
SPARE_KEYS = frozenset({*(f"f{number}" for number in range(1, 25)), "pause", "scrolllock"})


def combination(modifiers: Collection[str], key: str) -> str:
    return "+".join([*(name for name in MODIFIERS if name in modifiers), key])


def parts(keys: str) -> tuple[frozenset[str], str]:
    """The modifiers and the key of a combination."""
    *modifiers, key = keys.split("+")
    return frozenset(modifiers), key


def spelled(text: str) -> str:
    """Returns a key combination in its standard spelling: "Shift+Control+M" is "ctrl+shift+m"."""
    *modifiers, key = (ALIASES.get(word, word) for word in map(str.strip, text.lower().split("+")))
    if unknown := [word for word in modifiers if word not in MODIFIERS]:
        raise InvalidError(f"{shown(unknown[0])} is not a modifier. They are: {', '.join(MODIFIERS)}")
    if key not in WINDOWS_CODES:
        raise InvalidError(f"there is no key {shown(key)}. A combination looks like ctrl+shift+m")
    return combination(modifiers, key)
