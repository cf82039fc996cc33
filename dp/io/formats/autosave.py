"""Saves the settings a second after the last change, and a mute at once. It also runs the store's backups."""

import anyio

from dp.errors import DpError
from dp.io.formats.settings import SettingsFile
from dp.state.events.notices import Noticed
from dp.state.model import AppState, Settings
from dp.state.store import Entry, Store
from dp.state.switches import mutes

QUIET_S, LONGEST_WAIT_S, RETRY_S = 1, 5, 5


def _urgent(settings: Settings | AppState) -> object:
    """The settings that are saved at once: the mutes, and the mixer's switch, since track mutes need the mixer on."""
    return mutes(settings), settings.desk.enabled


class Autosave:
    def __init__(self, store: Store, file: SettingsFile) -> None:
        self._store, self._file = store, file
        # Settings that came from the backup or the defaults are saved at their first change.
        self._saved = store.state.settings
        self._problem = ""

    async def run(self) -> None:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(self._store.write_backups)
            await self._save_changes()

    async def _save_changes(self) -> None:
        try:
            while True:
                await self._store.until(lambda state: state.settings != self._saved)
                await self._let_settle()
                if not await self._save():
                    await anyio.sleep(RETRY_S)
        finally:
            if self._store.state.settings != self._saved:
                with anyio.CancelScope(shield=True):
                    await self._save()

    async def _let_settle(self) -> None:
        latest = anyio.current_time() + LONGEST_WAIT_S
        due = anyio.current_time() + QUIET_S

        def postpone(entry: Entry) -> None:
            """Postpones the save. A listener is used since waking this task at each fader step would slow it."""
            nonlocal due
            if entry.before.setup is not entry.after.setup or entry.before.settings != entry.after.settings:
                due = min(latest, anyio.current_time() + QUIET_S)

        with self._store.listening(postpone):
            while (left := due - anyio.current_time()) > 0:
                with anyio.move_on_after(left):
                    await self._store.until(lambda state: _urgent(state) != _urgent(self._saved))
                    return

    async def _save(self) -> bool:
        settings = self._store.state.settings
        try:
            await anyio.to_thread.run_sync(self._file.save, settings)
        except DpError as error:
            if str(error) != self._problem:
                self._problem = str(error)
                self._store.dispatch(Noticed("error", f"Settings are not being saved. {error}"))
            return False
        self._saved, self._problem = settings, ""
        return True
