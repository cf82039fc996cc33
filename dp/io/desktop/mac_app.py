"""~/Applications/dp.app. macOS grants the microphone only to an application that says why it needs it.

From a terminal, dp borrows the terminal's permission. At login there is no terminal, so dp starts through dp.app.
"""

import os
import plistlib
import shutil
import struct
import subprocess
import sys
import threading
from importlib import resources
from pathlib import Path

from dp.errors import DpError
from dp.io.formats.atomic import write_atomically

BUNDLE_ID = "local.dp.MicrophoneRack"
# Info.plist has no version, since macOS asks for the microphone again whenever anything in the application changes.
INFO = {
    "CFBundleIdentifier": BUNDLE_ID,
    "CFBundleName": "dp",
    "CFBundleExecutable": "dp",
    "CFBundleIconFile": "dp.icns",
    "CFBundlePackageType": "APPL",
    "LSUIElement": True,  # The window is another process, with its own place in the Dock.
    "NSMicrophoneUsageDescription": "dp cleans up your microphone's sound and sends it to the outputs that you choose.",
}
_installing = threading.Lock()  # The window and the login entry both call `install` at start-up.


def _launcher() -> bytes:
    """The application's executable: bundle/macos/launcher.cpp, which the wheel has compiled beside the core."""
    return resources.files("dp.audio").joinpath("dp_launcher").read_bytes()


def _icon() -> bytes:
    """An ICNS file with one picture. Each length counts the eight bytes of its own header."""
    picture = resources.files("dp").joinpath("ui_web/icons/dp-512.png").read_bytes()
    return struct.pack(">4sI4sI", b"icns", len(picture) + 16, b"ic09", len(picture) + 8) + picture


def _sign(app: Path) -> None:
    """Signs the application ad hoc, which needs no certificate and ties Info.plist to the program."""
    signed = subprocess.run(["codesign", "--force", "--sign", "-", app], capture_output=True, text=True, check=False)
    if signed.returncode:
        raise DpError(f"codesign refused {app}: {signed.stderr.strip()}")


def _is_ours(app: Path) -> bool:
    info = app / "Contents" / "Info.plist"
    return not info.exists() or BUNDLE_ID.encode() in info.read_bytes()


def install() -> Path:
    """Makes the application, unless it is current, and returns the program in it."""
    app = Path.home() / "Applications" / "dp.app"
    program, info = app / "Contents/MacOS/dp", app / "Contents/Info.plist"
    # sys.executable is not resolved: the link is what selects the virtual environment.
    described = {info: plistlib.dumps(INFO), app / "Contents/Resources/python": os.fsencode(sys.executable)}
    with _installing:
        if program.exists() and all(path.exists() and path.read_bytes() == data for path, data in described.items()):
            return program
        if not _is_ours(app):
            raise DpError(f"{app} is another application. Rename or move it.")
        files = {**described, app / "Contents/Resources/dp.icns": _icon(), program: _launcher()}
        try:
            for path, data in files.items():
                path.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(path, data, 0o755 if path == program else 0o644)
            _sign(app)
        except (DpError, OSError):
            shutil.rmtree(app / "Contents", ignore_errors=True)  # Or the next start would take it for complete.
            raise
    return program
