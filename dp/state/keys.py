"""Names for keys. Each has its Windows virtual-key code, which is how DirectPipe stores it."""

import string

MODIFIERS = ("ctrl", "alt", "shift", "super")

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
}
KEY_NAMES = {code: name for name, code in WINDOWS_CODES.items()}
