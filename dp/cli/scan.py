"""dp scan"""

import contextlib
import sys
from argparse import Namespace

from tqdm import tqdm

from dp.client import Client, NotRunningError
from dp.effects.catalogue import CATALOGUE
from dp.effects.plugins.scan.folders import plugin_folders, standard_folders
from dp.effects.plugins.scan.scanner import examine
from dp.errors import DpError
from dp.folders import ConfigFolder, config_folder
from dp.io.formats.instance import AlreadyRunningError, own_folder
from dp.io.formats.plugin_cache import PluginCache
from dp.io.formats.settings import SettingsFile
from dp.state.event import parse_action
from dp.state.events.settings import initial_state
from dp.state.model import PluginOptions
from dp.state.reducer import reduce


def _options_with(folder: ConfigFolder, added: list[str]) -> PluginOptions:
    try:
        with own_folder(folder):
            file = SettingsFile(folder.path)
            state = initial_state(CATALOGUE, file.load())
            for path in added:
                state = reduce(state, parse_action("plugin_folder", {"path": path}))
                file.save(state.settings)
            for problem in file.problems:
                print(problem, file=sys.stderr)
    except AlreadyRunningError:
        client = Client.find(folder.path, "dp scan")
        for path in added:
            client.act("plugin_folder", path=path)
        state = client.state()
    return state.preferences.plugins


def scan(arguments: Namespace) -> None:
    folder = config_folder(arguments.config_dir)
    for path in arguments.folder:
        if not (path.is_dir() and str(path).isprintable()):
            raise DpError(f"{path} is not a folder that dp can use.")
    folders = plugin_folders(_options_with(folder, [str(path.absolute()) for path in arguments.folder]))
    cache = PluginCache(folder.plugin_cache)
    for path in list(cache.files if arguments.clear_cache else cache.blocked if arguments.clear_blocklist else ()):
        del cache.files[path]

    pending = cache.pending(folders[len(standard_folders()) * arguments.no_standard_folders :])
    for path in tqdm(pending, unit="file", disable=None, leave=False):
        cache.add(examine(path, arguments.timeout))
    cache.save()
    if not arguments.no_standard_folders:
        with contextlib.suppress(NotRunningError):
            Client.find(folder.path, "dp scan").act("scan_plugins")  # The running dp then loads the new cache.

    wanted = [p for p in cache.plugins if arguments.search.casefold() in f"{p.name} {p.vendor}".casefold()]
    for plugin in sorted(wanted, key=lambda plugin: getattr(plugin, arguments.sort).casefold()):
        print(f"{plugin.name:36} {plugin.vendor:20} {plugin.format:5} {plugin.path}")
    for path, problem in cache.blocked.items():
        print(f"Blocked: {path}: {problem}")
    print(f"{len(wanted)} listed of {len(cache.plugins)}; {len(pending)} files examined, {len(cache.blocked)} blocked.")
