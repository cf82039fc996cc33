"""The panels folder: templates that were imported, and any that the user has put there."""

import contextlib
import hashlib
import re
import threading
from pathlib import Path
from typing import NamedTuple

from dp.errors import DpError
from dp.io.formats.atomic import dated_name, write_atomically
from dp.io.server.panels.markup import LARGEST_TEMPLATE
from dp.io.server.panels.pag import MOST_PLUGINS, Panel, parse
from dp.state.codec import InvalidError
from dp.state.event import RefusedError

MOST_FILES, MOST_REMOVED = 500, 50
_CLAIMED_ID = re.compile(r"""<plugin\b[^<>]{0,1000}?\bid\s*=\s*["']\s*([^"'<>]{1,200})""")


class Entry(NamedTuple):
    id: str  # The plugin's id. Empty if the file is too broken to tell.
    ref: str
    file: str
    problem: str = ""


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_TEMPLATE + 1)
    except OSError as error:
        raise InvalidError(f"it cannot be read: {error.strerror}") from None


def _entries_in(path: Path) -> list[Entry]:
    data, name = b"", path.name.encode(errors="replace").decode()
    try:
        data = _read(path)
        return [Entry(template["id"], template["ref"], name) for template, _ in parse(data)]
    except InvalidError as error:
        # Find which plugin the broken file was meant for, so that the error shows on that plugin's page.
        claimed = _CLAIMED_ID.findall(data.replace(b"\0", b"").decode(errors="replace"))[:MOST_PLUGINS]
        return [Entry(identifier.strip(), "", name, f"{name}: {error}") for identifier in claimed or [""]]


class PanelFolder:
    """The folder of panel templates. Its methods block, and may be called from any thread."""

    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, threading.Lock()
        self._known: dict[tuple[int, int, Path], list[Entry]] = {}

    def entries(self) -> list[Entry]:
        with self._lock:
            return [entry for _, entry in self._scan()]

    def find(self, identifier: str) -> Panel | None:
        """A plugin's panel, from the newest file that has one. Raises InvalidError if that file is not valid."""
        with self._lock:
            for path, entry in self._scan():
                if entry.id == identifier:
                    if entry.problem:
                        raise InvalidError(entry.problem)
                    return next((panel for panel in parse(_read(path)) if panel.template["id"] == identifier), None)
        return None

    def install(self, data: bytes) -> list[Panel]:
        panels = parse(data)
        with self._lock:
            found = self._scan()
            added = {panel.template["id"] for panel in panels} - {entry.id for _, entry in found}
            if added and len(self._known) + len(added) > MOST_FILES:
                raise RefusedError(f"dp keeps at most {MOST_FILES} templates. Remove one first")
            for panel in panels:
                kept = self._write(panel)
                self._remove(panel.template["id"], but=kept)
        return panels

    def remove(self, identifier: str) -> bool:
        with self._lock:
            return bool(identifier) and self._remove(identifier)

    def _scan(self) -> list[tuple[Path, Entry]]:
        """Each template's file and Entry, the newest file first. Only a file that has changed is read again."""
        stamps, paths = [], []
        with contextlib.suppress(OSError):
            paths = list(self._path.iterdir())
        for path in paths:
            with contextlib.suppress(OSError):
                if path.suffix.lower() == ".xml" and not path.name.startswith(".") and path.is_file():
                    stamps.append((path.stat().st_mtime_ns, path.stat().st_size, path))
        newest = sorted(stamps, reverse=True)[:MOST_FILES]
        self._known = {stamp: self._known.get(stamp) or _entries_in(stamp[2]) for stamp in newest}
        return [(path, entry) for (_, _, path), entries in self._known.items() for entry in entries]

    def _remove(self, identifier: str, but: Path | None = None) -> bool:
        found = self._scan()
        in_force = {entry.id: path for path, entry in reversed(found)}
        holders = {path: entry for path, entry in found if entry.id == identifier and path != but}
        for path, entry in holders.items():
            others = [] if entry.problem else parse(_read(path))
            rewritten = [
                self._write(panel)  # The file's other plugins keep their panels.
                for panel in others
                if panel.template["id"] != identifier and in_force.get(panel.template["id"]) == path
            ]
            if path not in rewritten:
                self._set_aside(path)
                try:
                    path.unlink()
                except OSError as error:
                    raise DpError(f"Cannot remove {path}: {error.strerror}.") from None
        return bool(holders)

    def _write(self, panel: Panel) -> Path:
        identifier = panel.template["id"]
        # The hash keeps apart ids that differ only in case, or in what a file name cannot hold.
        digest = hashlib.sha256(identifier.encode()).hexdigest()[:8]
        path = self._path / f"plugin-{re.sub(r'[^A-Za-z0-9-]', '_', identifier)[:40]}-{digest}.xml"
        if len(data := panel.xml.encode()) > LARGEST_TEMPLATE:
            raise InvalidError(f"as UTF-8 it is over {LARGEST_TEMPLATE >> 20} MB")
        _make(self._path)
        if path.is_file():
            self._set_aside(path)
        write_atomically(path, data)
        self._known = {stamp: entries for stamp, entries in self._known.items() if stamp[2] != path}
        return path

    def _set_aside(self, path: Path) -> None:
        """Keeps a copy of a file before it is replaced or removed, since undo does not cover panels."""
        _make(removed := self._path / "removed")
        write_atomically(dated_name(removed, "panel-", ".xml"), _read(path))
        for old in sorted(removed.glob("panel-*.xml"), key=lambda copy: copy.stat().st_mtime_ns)[:-MOST_REMOVED]:
            with contextlib.suppress(OSError):
                old.unlink()


def _make(folder: Path) -> None:
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise DpError(f"Cannot make {folder}: {error.strerror}.") from None
