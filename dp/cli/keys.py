"""dp keys"""

import sys
from argparse import Namespace
from pathlib import Path

from anyio.abc import Process

from dp.errors import DpError
from dp.folders import ConfigFolder, config_folder
from dp.io.formats.instance import AlreadyRunningError
from dp.io.formats.profiles import ENDING, misplaced_holds, read_profile, saved_profile
from dp.io.formats.settings import SettingsFile
from dp.state.codec import InvalidError, load
from dp.state.events.devices import SelectDevices
from dp.state.soundboard import Profile


def find_profile(folder: ConfigFolder, asked: str | None) -> Profile:
    """Returns the saved profile of that name, or else the file's. With no name, it returns the current profile."""
    try:
        return saved_profile(SettingsFile(folder.path).load(repair=False).setup.profiles, asked)
    except InvalidError as error:
        path = Path(asked or "")
        if path.suffix.lower() == ENDING or len(path.parts) > 1 or path.is_file():
            remarks: list[str] = []
            profile = read_profile(path, remarks)
            for remark in remarks + misplaced_holds(profile):
                print(f"dp: {remark}", file=sys.stderr)
            return profile
        raise DpError(f"{str(error)[0].upper()}{str(error)[1:]}, nor a file of that name.") from None


async def keys(arguments: Namespace, engine: Process) -> None:
    from dp.app.run import Options, run

    try:
        devices = load({name: getattr(arguments, name) for name in ("host_api", "output", "block")}, SelectDevices)
    except InvalidError as error:
        raise DpError(f"{error}.") from None
    folder = config_folder(arguments.config_dir)
    profile = None if arguments.profile is None else find_profile(folder, arguments.profile)
    try:
        await run(
            Options(folder, devices, None, arguments.loop, arguments.headless, keys_alone=True, profile=profile), engine
        )
    except AlreadyRunningError as error:
        raise DpError(
            f"{error} Switch key sounds on there with `dp ctl keys_toggle enabled=true`, "
            "or quit it first, or give `dp keys` a --config-dir of its own."
        ) from None
