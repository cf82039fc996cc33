"""Files that earlier releases wrote. They are never written again."""

import json
import shutil
from pathlib import Path

from dp.io.directpipe.importing import plan_import
from dp.io.files.settings import SettingsFile
from dp.state.codec import dump
from dp.state.reducer import reduce
from tests.io.files.test_replay import contains
from tests.support.rack import fresh_state

RELEASED = Path(__file__).with_name("released")


def test_settings_from_before_the_mixer_open_whole(tmp_path):
    shutil.copy(RELEASED / "settings.json", tmp_path)
    file = SettingsFile(tmp_path)
    assert contains(dump(file.load()), json.loads((RELEASED / "settings.json").read_bytes())["settings"])
    assert not file.problems


def test_a_backup_from_before_the_mixer_opens_whole():
    planned = plan_import(json.loads((RELEASED / "full.dpfullbackup").read_bytes()), fresh_state())
    setup = reduce(fresh_state(), planned.action).setup
    assert (setup.input_gain, setup.slots[1].name, setup.chain[0].values) == (1.5, "방송", {"low_db": 3})
    assert (setup.controls.midi[0].params, planned.remarks) == ({"index": 0, "name": "low_db"}, [])
