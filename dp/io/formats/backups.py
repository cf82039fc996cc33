"""The backup that is left before anything replaces settings wholesale."""

from pathlib import Path

from dp.errors import DpError
from dp.io.formats.atomic import dated_name, write_atomically
from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.jsontext import pretty
from dp.state.event import Action, RefusedError
from dp.state.model import AppState

MOST_BACKUPS = 100


def back_up_before(folder: Path, state: AppState, action: Action) -> None:
    """Writes a full backup before `action`. Raises RefusedError if that fails, so that the action is refused."""
    data = pretty(write_backup(state.settings, full=True))
    try:
        folder.mkdir(exist_ok=True)
        write_atomically(dated_name(folder, "before-", ".dpfullbackup"), data)
        for old in sorted(folder.glob("before-*.dpfullbackup"))[:-MOST_BACKUPS]:
            old.unlink()
    except (OSError, DpError) as error:
        raise RefusedError(f"{action.type} needs a backup first, which failed: {error}") from None
