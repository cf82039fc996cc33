"""dp run, once its engine has been launched"""

from argparse import Namespace
from pathlib import Path

from anyio.abc import Process
from attrs import fields

from dp.app.run import Options
from dp.app.run import run as run_app
from dp.client import Client
from dp.errors import DpError
from dp.folders import config_folder
from dp.io.formats.instance import AlreadyRunningError
from dp.state.codec import InvalidError, load
from dp.state.events.devices import SelectDevices


async def run(arguments: Namespace, engine: Process) -> None:
    flags = {f.name: getattr(arguments, f.name) for f in fields(SelectDevices) if f.name in arguments}
    try:
        devices = load(flags, SelectDevices)
    except InvalidError as error:
        raise DpError(f"{error}.") from None
    if (devices.input or "").startswith("file:"):
        from dp.audio.files import AudioFile
        from dp.audio.inputs.player import ALL_CHANNELS

        chosen = None if devices.input_channels == ALL_CHANNELS else devices.input_channels
        with AudioFile(Path(flags["input"].removeprefix("file:")), chosen):
            pass  # Opened only as a check, so that a file that cannot play is an error now and is not waited for.
    folder = config_folder(arguments.config_dir)
    try:
        await run_app(Options(folder, devices, arguments.monitor, arguments.loop, arguments.headless), engine)
    except AlreadyRunningError as error:
        if arguments.headless or devices != SelectDevices() or arguments.monitor:
            raise DpError(f"{error} Change its devices with `dp ctl select_devices`.") from None
        Client.find(folder.path, "dp").act("show_window")
        print(f"{error} Its window is coming to the front.")
