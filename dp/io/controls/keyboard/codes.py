"""Each platform's number for each physical key."""


def _run(first: int, names: str) -> dict[int, str]:
    """Numbers the keys in `names` consecutively from `first`. A dash skips a code that dp has no name for."""
    return {code: name for code, name in enumerate(names.split(), first) if name != "-"}


# Linux took its first 88 numbers from the PC's scan code set 1, which Windows reports.
_PC = _run(
    1,
    "escape 1 2 3 4 5 6 7 8 9 0 minus equal backspace tab q w e r t y u i o p bracketleft bracketright enter "
    "leftctrl a s d f g h j k l semicolon quote grave leftshift backslash z x c v b n m comma period slash "
    "rightshift multiply leftalt space capslock f1 f2 f3 f4 f5 f6 f7 f8 f9 f10 - scrolllock numpad7 numpad8 "
    "numpad9 subtract numpad4 numpad5 numpad6 add numpad1 numpad2 numpad3 numpad0 decimal - - - f11 f12",
)

LINUX = {
    **_PC,
    **_run(97, "rightctrl divide printscreen rightalt - home up pageup left right end down pagedown insert delete"),
    119: "pause",
    **_run(125, "leftsuper rightsuper menu"),
    **_run(183, "f13 f14 f15 f16 f17 f18 f19 f20 f21 f22 f23 f24"),
}

# Extended keys have the prefix E0. Where a key has two codes, the usual one is last.
WINDOWS = {
    0xE036: "rightshift",
    0xE046: "pause",  # With Ctrl.
    0x54: "printscreen",  # With Alt.
    **_PC,
    0x45: "pause",
    **_run(0x64, "f13 f14 f15 f16 f17 f18 f19 f20 f21 f22 f23"),
    0x76: "f24",
    0xE01D: "rightctrl",
    **_run(0xE035, "divide - printscreen rightalt"),
    **_run(0xE047, "home up pageup - left - right - end down pagedown insert delete"),
    **_run(0xE05B, "leftsuper rightsuper menu"),
}

# Caps Lock is left out: macOS reports its light, and not its key.
MACOS = {
    **_run(
        0x00,
        "a s d f h g z x c v - b q w e r y t 1 2 3 4 6 5 equal 9 7 minus 8 0 bracketright o u bracketleft i p "
        "enter l j quote k semicolon backslash comma slash n m period tab space grave backspace - escape "
        "rightsuper leftsuper leftshift - leftalt leftctrl rightshift rightalt rightctrl",
    ),
    **_run(0x40, "f17 decimal - multiply - add - - - - - divide - - subtract f18"),
    **_run(0x50, "f19 - numpad0 numpad1 numpad2 numpad3 numpad4 numpad5 numpad6 numpad7 f20 numpad8 numpad9"),
    **_run(0x60, "f5 f6 f7 f3 f8 f9 - f11 - f13 f16 f14 - f10 menu f12"),
    **_run(0x71, "f15 insert home pageup delete f4 end f2 pagedown f1 left right down up"),
}
