"""plugins.json: what scanning has found. It is saved after each file, so an interrupted scan resumes."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

import anyio

from dp.effects.plugins.scan.folders import FORMATS, candidates, plugin_folders
from dp.effects.plugins.scan.scanner import Scanned, examine, modified
from dp.errors import DpError
from dp.io.formats.atomic import write_atomically
from dp.io.formats.jsontext import pretty, read_document
from dp.state.codec import InvalidError, dump, load
from dp.state.effect import KnownPlugin
from dp.state.events.notices import Noticed
from dp.state.events.plugins import ScanProgressed
from dp.state.store import Store

FORMAT, VERSION = "dp-plugins", 1


class PluginCache:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.files: dict[str, Scanned] = {}
        with contextlib.suppress(DpError, InvalidError, KeyError):  # A bad cache is rebuilt by the next scan.
            document = read_document(path)
            if (document["format"], document["version"]) == (FORMAT, VERSION):
                self.files = {file.path: file for file in load(document["files"], tuple[Scanned, ...])}

    @property
    def plugins(self) -> tuple[KnownPlugin, ...]:
        """Returns the plugins sorted by name, with the preferred format first."""
        found = (plugin for file in self.files.values() for plugin in file.plugins)
        rank = {name: number for number, name in enumerate(FORMATS.values())}
        return tuple(sorted(found, key=lambda plugin: (plugin.name.casefold(), rank.get(plugin.format, 9))))

    @property
    def blocked(self) -> dict[str, str]:
        return {file.path: file.problem for file in self.files.values() if file.problem}

    def pending(self, folders: Iterable[Path]) -> list[Path]:
        """Returns the files that are new or changed, and drops the entries of deleted ones."""
        self.files = {path: file for path, file in self.files.items() if Path(path).exists()}
        found = dict.fromkeys(path for folder in folders for path in candidates(folder) if str(path).isprintable())
        return [p for p in found if str(p) not in self.files or self.files[str(p)].modified != modified(p)]

    def add(self, file: Scanned) -> None:
        self.files[file.path] = file
        self.save()

    def save(self) -> None:
        write_atomically(
            self._path,
            pretty({"format": FORMAT, "version": VERSION, "files": dump(tuple(self.files.values()))}),
        )


async def scan_when_asked(store: Store, path: Path) -> None:
    async for requests in store.watch(lambda state: state.status.scan.requests):
        cache = await anyio.to_thread.run_sync(PluginCache, path)
        try:
            if requests:
                await _scan(store, cache)
        except DpError as error:
            store.dispatch(Noticed("error", str(error)))
        if requests or cache.files:
            store.dispatch(ScanProgressed(plugins=cache.plugins, blocked=tuple(cache.blocked)), "scanner")


async def _scan(store: Store, cache: PluginCache) -> None:
    if store.state.status.scan.afresh:
        cache.files.clear()
    pending = await anyio.to_thread.run_sync(cache.pending, plugin_folders(store.state.preferences.plugins))
    for done, file in enumerate(pending):
        store.dispatch(ScanProgressed(done, len(pending)), "scanner")
        await anyio.to_thread.run_sync(cache.add, await anyio.to_thread.run_sync(examine, file, abandon_on_cancel=True))
    await anyio.to_thread.run_sync(cache.save)
