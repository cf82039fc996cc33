import json
import os
import random
import signal
import subprocess
import sys

import pytest
import trio
import trio.testing
from attrs import evolve

from dp.io.formats.autosave import Autosave
from dp.io.formats.settings import SettingsFile
from dp.state.events.levels import StepInputGain
from dp.state.events.mutes import PanicMute
from dp.state.events.tracks import MuteTrack
from dp.state.model import Settings, Setup
from dp.state.outputs import Paths
from dp.state.store import Store
from tests.support.rack import fresh_state

MINE = Settings(Setup(input_gain=1.5), panic=Paths())


@pytest.mark.parametrize("damage", [b"", b'{"format": "dp-settings", "vers', b"[]", b"\xff\x00\xfe", b'{"a": 1}'])
def test_an_unreadable_file_is_kept_and_reported_and_the_backup_is_used(tmp_path, damage):
    SettingsFile(tmp_path).save(MINE)
    (tmp_path / "settings.json").write_bytes(damage)
    file = SettingsFile(tmp_path)
    assert file.load() == MINE
    file.save(Settings())
    (kept,) = tmp_path.glob("settings-unreadable-*")
    assert kept.read_bytes() == damage
    assert kept.name in file.problems[0]


def test_a_newer_file_is_left_in_place_and_changes_are_still_saved(tmp_path):
    newer = json.dumps({"format": "dp-settings", "version": 99, "settings": {"new": 1}})
    (tmp_path / "settings.json").write_text(newer)
    file = SettingsFile(tmp_path)
    assert file.load() == Settings()
    file.save(MINE)
    assert "newer" in file.problems[0]
    assert (tmp_path / "settings.json").read_text() == newer
    assert SettingsFile(tmp_path).load() == MINE


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_by_notepad_reads_the_same(tmp_path, encoding):
    SettingsFile(tmp_path).save(MINE)
    path = tmp_path / "settings.json"
    path.write_bytes(path.read_text().replace("\n", "\r\n").encode(encoding))
    file = SettingsFile(tmp_path)
    assert (file.load(), file.problems) == (MINE, [])


def kill_during_saves(folder):
    """Runs in a process of its own, which is safe to fork."""
    SettingsFile(folder).save(MINE)
    for _ in range(100):
        if (child := os.fork()) == 0:
            signal.setitimer(signal.ITIMER_REAL, random.uniform(0.001, 0.02))  # SIGALRM ends it on the spot.
            while True:
                SettingsFile(folder).save(evolve(MINE, input_muted=random.random() < 0.5))
        assert os.waitpid(child, 0)[1] == signal.SIGALRM
        file = SettingsFile(folder)
        assert (file.load().setup, file.problems) == (MINE.setup, [])


def test_a_hundred_kills_during_saves_never_leave_settings_unreadable(tmp_path):
    code = f"import pathlib, {__name__} as tests; tests.kill_during_saves(pathlib.Path({str(tmp_path)!r}))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_autosave_waits_a_second_except_for_a_mute_and_saves_on_the_way_out():
    store, saves = Store(fresh_state()), []

    class File:
        def save(self, settings):
            saves.append(round(trio.from_thread.run_sync(trio.current_time), 1))

    async def main():
        async with trio.open_nursery() as nursery:
            nursery.start_soon(Autosave(store, File()).run)
            for at, event in [
                (1, StepInputGain()),
                (1.5, StepInputGain()),
                (10, PanicMute()),
                (20, PanicMute()),
                (25, MuteTrack(2)),
            ]:
                await trio.sleep_until(at)
                store.dispatch(event)
            await trio.sleep_until(30)
            store.dispatch(StepInputGain())
            nursery.cancel_scope.cancel()

    trio.run(main, clock=trio.testing.MockClock(autojump_threshold=0.05))
    assert saves == [2.5, 10, 20, 25, 30]
