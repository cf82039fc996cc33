"""Windows: a value under the user's Run key."""

import contextlib
import subprocess
import sys
import winreg

from dp.errors import DpError

assert sys.platform == "win32"

RUN_KEY = r"Software\Microsoft\Windows\CurrentVersion\Run"
LONGEST_COMMAND = 260  # Windows' limit for this key.


def set_entry(name: str, command: list[str] | None) -> None:
    line = subprocess.list2cmdline(command) if command else None
    if line == _present(name):
        return
    if line and len(line) > LONGEST_COMMAND:
        raise DpError(f"its command has over {LONGEST_COMMAND} characters. Move dp or its config to a shorter path.")
    with winreg.CreateKeyEx(winreg.HKEY_CURRENT_USER, RUN_KEY, access=winreg.KEY_SET_VALUE) as key:
        if line:
            winreg.SetValueEx(key, name, 0, winreg.REG_SZ, line)  # REG_EXPAND_SZ would read % as a variable.
        else:
            winreg.DeleteValue(key, name)


def _present(name: str) -> str | None:
    with contextlib.suppress(FileNotFoundError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, RUN_KEY) as key:
        return str(winreg.QueryValueEx(key, name)[0])
    return None
