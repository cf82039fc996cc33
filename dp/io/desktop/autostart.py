"""Keeps the system's login entry in step with the preference."""

import hashlib
import os
import sys
from pathlib import Path

import anyio

from dp.errors import DpError
from dp.folders import ConfigFolder
from dp.io.desktop import mac_app
from dp.io.desktop.login import set_entry
from dp.state.events.notices import Noticed
from dp.state.store import Store


def entry_name(folder: ConfigFolder) -> str:
    """Returns a login entry's name that is unique to this config folder, however its path is spelled."""
    path = os.path.normcase(os.path.realpath(folder.path))
    return f"dp-{hashlib.sha256(os.fsencode(path)).hexdigest()[:16]}"


def login_command(folder: ConfigFolder) -> list[str]:
    arguments = ["run", *["--config-dir", str(folder.path)] * folder.chosen]
    if sys.platform == "darwin" and not folder.portable:
        return [str(mac_app.install()), *arguments]
    python = Path(sys.executable)  # Not resolved: the link is what selects the virtual environment.
    if sys.platform == "win32":
        python = python.with_name("dp.exe" if python.stem.lower() == "dp" else "pythonw.exe")  # These open no console.
    program = ["-m", "dp"]
    script = Path(sys.argv[0]).absolute()
    if folder.portable and folder.path.parent == script.parent:
        # portable.flag, which marks a portable install, is beside the dp command, so start dp through that command. On
        # Windows, argv lacks the command's suffix.
        program = [str(script if script.exists() else script.with_suffix(".exe"))]
    # -P: a folder called dp in the working directory must not be imported in place of this one.
    return [str(python), "-P", *program, *arguments]


def _bring_in_step(folder: ConfigFolder, wanted: bool) -> None:
    set_entry(entry_name(folder), login_command(folder) if wanted else None)


async def follow_autostart(store: Store, folder: ConfigFolder) -> None:
    """Adds or removes the login entry as the preference changes.

    The entry is also written at start-up, which repairs it after dp was moved or reinstalled.
    """
    async for wanted in store.watch(lambda state: state.preferences.start_with_system):
        try:
            await anyio.to_thread.run_sync(_bring_in_step, folder, wanted)
        except (DpError, OSError, ValueError) as error:
            what = "make dp start" if wanted else "stop dp from starting"
            store.dispatch(Noticed("error", f"Cannot {what} with the system: {str(error).removesuffix('.')}."))
