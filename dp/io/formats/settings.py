"""settings.json: loading it whatever has happened to it, and saving it."""

from pathlib import Path

from dp.errors import DpError
from dp.io.formats.atomic import dated_name, write_atomically
from dp.io.formats.jsontext import pretty, read_document
from dp.state.codec import InvalidError, dump, load
from dp.state.model import Settings

FORMAT, VERSION = "dp-settings", 1


class NewerFileError(DpError):
    pass


def _read(path: Path) -> Settings:
    document = read_document(path)
    version = document.get("version")
    if document.get("format") != FORMAT or type(version) not in (int, float) or "settings" not in document:
        raise DpError(f"Cannot read {path}: it is not a dp settings file.")
    if document["version"] > VERSION:
        raise NewerFileError(f"{path} is from a newer dp.")
    try:
        return load(document["settings"], Settings, "settings")
    except InvalidError as error:
        raise DpError(f"Cannot read {path}: {error}.") from None


class SettingsFile:
    """The backup is a second copy of the latest save, so that falling back on it cannot lift a mute."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "settings.json"
        self.problems: list[str] = []

    @property
    def backup(self) -> Path:
        return self.path.with_suffix(".json.bak")

    def load(self, repair: bool = True) -> Settings:
        """Without `repair` it changes nothing on disk, and must not be followed by a save."""
        for path in (self.path, self.backup):
            if not path.exists():
                continue
            try:
                settings = _read(path)
            except NewerFileError as error:
                self.path = self.path.with_stem(f"{self.path.stem}.v{VERSION}")
                self.problems.append(f"{error} It is left as it is, and this one uses {self.path.name}.")
                return self.load(repair)
            except DpError as error:
                self.problems.append(f"{error} It is kept as {self._set_aside(path).name}." if repair else str(error))
            else:
                if path == self.backup:
                    self.problems.append("The settings come from their backup.")
                return settings
        return Settings()

    def save(self, settings: Settings) -> None:
        data = pretty({"format": FORMAT, "version": VERSION, "settings": dump(settings)})
        write_atomically(self.path, data)
        write_atomically(self.backup, data)

    @staticmethod
    def _set_aside(path: Path) -> Path:
        try:
            return path.rename(dated_name(path.parent, "settings-unreadable-", ".json"))
        except OSError as error:
            raise DpError(f"{path} cannot be read or moved aside: {error.strerror}.") from None
