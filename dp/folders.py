"""Where dp keeps its files."""

import os
import sys
from pathlib import Path
from typing import NamedTuple

PORTABLE_FLAG = "portable.flag"


class ConfigFolder(NamedTuple):
    path: Path
    portable: bool = False
    chosen: bool = False  # Whether it was named on the command line.

    @property
    def instance_file(self) -> Path:
        return self.path / "instance.json"

    @property
    def accounts(self) -> Path:
        return self.path / "accounts.json"

    @property
    def backups(self) -> Path:
        return self.path / "backups"

    @property
    def replay_logs(self) -> Path:
        return self.path / "replay_logs"

    @property
    def panels(self) -> Path:
        return self.path / "panels"

    @property
    def plugin_cache(self) -> Path:
        return self.path / "plugins.json"

    @property
    def app_log(self) -> Path:
        return self.path / "dp.log"


def config_folder(chosen: Path | None = None) -> ConfigFolder:
    if chosen:
        return ConfigFolder(chosen.expanduser().absolute(), chosen=True)
    # A file called portable.flag marks a portable install. It may be beside the dp command, in dp's Python environment,
    # or in the folder that holds that environment.
    commands = (Path(path).absolute().parent for path in (sys.argv[0], sys.executable))  # argv differs in a child.
    for home in (*commands, Path(sys.prefix), Path(sys.prefix).parent):
        if (home / PORTABLE_FLAG).exists():
            return ConfigFolder(home / "config", portable=True)
    from platformdirs import user_config_path

    return ConfigFolder(user_config_path("dp", appauthor=False, roaming=True))


def models_folder() -> Path:
    if chosen := os.environ.get("DP_MODELS"):
        return Path(chosen).expanduser().absolute()
    if (folder := config_folder()).portable:
        return folder.path / "models"
    from platformdirs import user_data_path

    return user_data_path("dp", appauthor=False) / "models"
