"""Linux: a desktop entry in the XDG autostart folder."""

import os
import re
from pathlib import Path

from dp.io.formats.atomic import write_atomically

VALUE_ESCAPES = str.maketrans({"\\": r"\\", "\n": r"\n", "\t": r"\t", "\r": r"\r", "%": "%%"})


def _quoted(word: str) -> str:
    """Quotes a word for an Exec line: first as an argument, then with the escapes for a value and for field codes."""
    if re.fullmatch(r"[\w/.-]+", word, re.ASCII):
        return word
    return '"' + re.sub(r'["`$\\]', r"\\\g<0>", word).translate(VALUE_ESCAPES) + '"'


def exec_line(command: list[str]) -> str:
    if re.search("[=%]", command[0]):
        # A program's path may not hold "=", and GLib looks for the program before it undoes "%%".
        command = ["/bin/sh", "-c", 'exec "$@"', "sh", *command]
    return f"Exec={' '.join(map(_quoted, command))}"


def set_entry(name: str, command: list[str] | None) -> None:
    config = Path(os.environ.get("XDG_CONFIG_HOME", ""))
    path = (config if config.is_absolute() else Path.home() / ".config") / "autostart" / f"{name}.desktop"
    if command is None:
        if path.exists():
            path.unlink()
        return
    line = exec_line(command)
    if path.exists() and line.encode() in path.read_bytes().splitlines():
        return  # Leave the file, to keep what the desktop's settings have added, such as a delay.
    lines = ("[Desktop Entry]", "Type=Application", "Name=dp", "Comment=Live microphone rack", line, "Terminal=false")
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, "\n".join((*lines, "")).encode(), 0o644)
