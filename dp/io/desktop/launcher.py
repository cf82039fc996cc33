"""dp's entry and icon in the desktop's menu. Wayland's portal also needs the entry, to grant hotkeys."""

import logging
import os
import platform
import re
import sys
import threading
from importlib import resources
from pathlib import Path

from dp.errors import DpError
from dp.io.desktop import mac_app
from dp.io.desktop.login.xdg import exec_line
from dp.io.formats.atomic import write_atomically

APP_ID = "dp.MicrophoneRack"  # GNOME discards the shortcuts of an application whose id has no dot.
_installing = threading.Lock()  # The window and the hotkeys both call `install` at start-up.


def _data_folder() -> Path:
    folder = Path(os.environ.get("XDG_DATA_HOME", ""))
    return folder if folder.is_absolute() else Path.home() / ".local" / "share"


def _is_ours(path: Path) -> bool:
    """Whether this user owns the path's folder. Under sudo, HOME may be a user's who could not remove root's files."""
    nearest = next(folder for folder in path.parents if folder.exists())
    return sys.platform == "linux" and nearest.stat().st_uid == os.geteuid()


def _still_starts_dp(entry: Path) -> bool:
    """Whether the entry exists and its program still does. Such an entry is kept, so that the user's edits stay."""
    if not entry.exists():
        return False
    program = re.search(rb"^TryExec=(/.*)$", entry.read_bytes(), re.MULTILINE)
    return not program or Path(os.fsdecode(program[1])).exists()


def _entry_text() -> str:
    python = sys.executable  # Not resolved: the link is what selects the virtual environment.
    needs_no_escapes = python.isprintable() and "\\" not in python
    lines = (
        "[Desktop Entry]",
        "Type=Application",
        "Name=dp",
        "Comment=Live microphone rack",
        exec_line([python, "-P", "-m", "dp", "run"]),
        *[f"TryExec={python}"] * needs_no_escapes,  # The menu hides the entry once dp has been removed.
        f"Icon={APP_ID}",
        "Terminal=false",
        "Categories=AudioVideo;Audio;",
        "StartupWMClass=dp",
    )
    return "\n".join((*lines, ""))


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, data, 0o644)


def install() -> None:
    """Adds dp's menu entry and icon to the user's own folders, if missing. On Windows the installer does that."""
    write = {"Linux": _install, "Darwin": mac_app.install}.get(platform.system())
    if not write:
        return
    with _installing:
        try:
            write()
        except (DpError, OSError, RuntimeError, ValueError) as error:  # RuntimeError: there is no home folder.
            logging.getLogger("dp.desktop").warning("Cannot add dp to the desktop's menu: %s", error)


def _install() -> None:
    entry = _data_folder() / "applications" / f"{APP_ID}.desktop"
    icon = _data_folder() / "icons" / "hicolor" / "scalable" / "apps" / f"{APP_ID}.svg"
    if _is_ours(icon) and not icon.exists():
        _write(icon, resources.files("dp").joinpath("ui_web/icons/dp.svg").read_bytes())
    if _is_ours(entry) and not _still_starts_dp(entry):
        _write(entry, _entry_text().encode())
