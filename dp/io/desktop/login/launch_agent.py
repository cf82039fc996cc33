"""macOS: a LaunchAgent. launchd reads it at the next login; loading it now would start a second dp."""

import plistlib
from pathlib import Path

from dp.io.desktop.mac_app import BUNDLE_ID
from dp.io.formats.atomic import write_atomically


def set_entry(name: str, command: list[str] | None) -> None:
    label = f"local.{name}"
    path = Path.home() / "Library" / "LaunchAgents" / f"{label}.plist"
    if command is None:
        if path.exists():
            path.unlink()
        return
    agent = {
        "Label": label,
        "ProgramArguments": command,
        "AssociatedBundleIdentifiers": [BUNDLE_ID],  # Login Items then shows dp's name and icon.
        "RunAtLoad": True,
        "LimitLoadToSessionType": "Aqua",
        "ProcessType": "Interactive",  # Otherwise launchd throttles dp, and the audio would drop out.
    }
    content = plistlib.dumps(agent)
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content, 0o644)
