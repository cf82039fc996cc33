"""settings.json: loading it whatever has happened to it, and saving it."""

import contextlib
import re
from pathlib import Path

from dp.errors import DpError
from dp.io.formats.atomic import dated_name, write_atomically
from dp.io.formats.damaged_settings import read_settings
from dp.io.formats.jsontext import pretty, read_document, read_limited
from dp.io.formats.salvage import Loss
from dp.state.codec import InvalidError, dump
from dp.state.model import Settings

FORMAT, VERSION = "dp-settings", 2  # Version 1 has fewer fields, which take their defaults.


class NewerFileError(DpError):
    pass


def _read(path: Path, remarks: list[str], spare: Settings | None = None) -> Settings:
    document = read_document(path)
    version = document.get("version")
    if isinstance(version, str) and re.fullmatch(r"[0-9]{1,9}", version):
        document["version"] = version = int(version)
    has_format, has_version = document.get("format") == FORMAT, type(version) in (int, float)
    if not (has_format or has_version) or "settings" not in document:
        raise DpError(f"Cannot read {path}: it is not a dp settings file.")
    if has_version and document["version"] > VERSION:
        raise NewerFileError(f"{path} is from a newer dp.")
    if not has_format:
        remarks.append(f"Left out: {Loss(('format',), f'must be {FORMAT}')}.")
    if not has_version:
        remarks.append(f"Left out: {Loss(('version',), 'must be a number')}.")
    try:
        return read_settings(document["settings"], remarks, spare)
    except InvalidError as error:
        raise DpError(f"Cannot read {path}: {error}.") from None


class SettingsFile:
    """settings.json and its backup. The backup is a copy of the latest save, so using it cannot lift a mute."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "settings.json"
        self.problems: list[str] = []
        self.lost = False  # There were settings, and `load` could use none of them.

    @property
    def backup(self) -> Path:
        return self.path.with_suffix(".json.bak")

    def load(self, repair: bool = True) -> Settings:
        """Reads the file, or else its backup. Without `repair` it changes nothing on disk, and no save may follow."""
        unreadable = False
        for path in (self.path, self.backup):
            if not path.exists():
                continue
            try:
                settings = self._read_what_it_can(path, repair)
            except NewerFileError as error:
                self.path = self.path.with_stem(f"{self.path.stem}.v{VERSION}")
                self.problems.append(f"{error} It is left as it is, and this one uses {self.path.name}.")
                return self.load(repair)
            except DpError as error:
                unreadable = True
                self.problems.append(f"{error} It is kept as {self._set_aside(path).name}." if repair else str(error))
            else:
                if path == self.backup:
                    self.problems.append("The settings come from their backup.")
                return settings
        self.lost = bool(self.problems)
        if not unreadable:
            return Settings()
        self.problems.append("dp has its default settings, with the microphone muted.")
        return self._repaired(Settings(input_muted=True)) if repair else Settings(input_muted=True)

    def _read_what_it_can(self, path: Path, repair: bool) -> Settings:
        remarks: list[str] = []
        settings = _read(path, remarks)
        if not remarks:
            return settings
        with contextlib.suppress(DpError):
            spare = _read(self.backup, [])
            settings = _read(path, remarks := [], spare)
        original = f" The original is kept as {self._keep_copy(path).name}." if repair else ""
        self.problems.append(" ".join([f"Part of {path} cannot be read, and the rest is kept.{original}", *remarks]))
        return self._repaired(settings) if repair else settings

    def _repaired(self, settings: Settings) -> Settings:
        """Saves at once, so that the next start neither reports the fault again nor forgets the mute."""
        try:
            self.save(settings)
        except DpError as error:
            self.problems.append(str(error))
        return settings

    def save(self, settings: Settings) -> None:
        data = pretty({"format": FORMAT, "version": VERSION, "settings": dump(settings)})
        write_atomically(self.path, data)
        write_atomically(self.backup, data)

    @staticmethod
    def _keep_copy(path: Path) -> Path:
        write_atomically(copy := dated_name(path.parent, "settings-original-", ".json"), read_limited(path))
        return copy

    @staticmethod
    def _set_aside(path: Path) -> Path:
        try:
            return path.rename(dated_name(path.parent, "settings-unreadable-", ".json"))
        except OSError as error:
            raise DpError(f"{path} cannot be read or moved aside: {error.strerror}.") from None
