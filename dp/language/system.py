"""The languages that the user has told the system they read."""

import os
import sys


def system_languages() -> list[str]:
    """The user's languages, most wanted first. gettext's environment variables win over the desktop's setting."""
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(variable):
            return value.split(":")
    return _desktop_languages()


def _desktop_languages() -> list[str]:
    if sys.platform == "win32":
        import ctypes
        import locale

        return [locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")]
    if sys.platform == "darwin":
        import plistlib
        from pathlib import Path

        try:
            with (Path.home() / "Library/Preferences/.GlobalPreferences.plist").open("rb") as file:
                return list(plistlib.load(file).get("AppleLanguages", []))
        except (OSError, plistlib.InvalidFileException):
            return []
    return []
