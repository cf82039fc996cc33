"""dp run"""

from argparse import Namespace
from pathlib import Path

from attrs import fields

from dp.app.run import Options
from dp.app.run import run as run_app
from dp.errors import DpError
from dp.folders import config_folder
from dp.state.codec import InvalidError, load
from dp.state.events.devices import SelectDevices


def run(arguments: Namespace) -> None:
    flags = {f.name: getattr(arguments, f.name) for f in fields(SelectDevices) if f.name in arguments}
    try:
        devices = load(flags, SelectDevices)
    except InvalidError as error:
        raise DpError(f"{error}.") from None
    if (devices.input or "").startswith("file:"):
        from dp.audio.files import AudioFile

        with AudioFile(Path(flags["input"].removeprefix("file:"))):
            pass  # A file that will never play is an error now, not a device to wait for.
    run_app(
        Options(
            config_folder(arguments.config_dir),
            devices,
            arguments.monitor,
            arguments.loop,
            arguments.headless,
        )
    )
