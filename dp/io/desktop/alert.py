"""Tells the user of a failure even when dp has no terminal, as after a double click on Windows."""

import sys

MB_ICONERROR, MB_SETFOREGROUND = 0x10, 0x10000


def has_no_terminal() -> bool:
    return sys.platform == "win32" and sys.stderr is None


def alert(text: str) -> None:
    """Prints `text`. With no terminal it shows a message box, and returns only once the user has closed it."""
    if sys.platform == "win32" and has_no_terminal():
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "dp", MB_ICONERROR | MB_SETFOREGROUND)
    else:
        print(f"dp: {text}", file=sys.stderr, flush=True)
