"""Files that earlier releases wrote. They are never written again."""

import json
import shutil
from pathlib import Path

from dp.io.formats.directpipe.importing import plan_import
from dp.io.formats.profiles import read_profile, write_profile
from dp.io.formats.settings import SettingsFile
from dp.io.server.auth import passwords
from dp.io.server.auth.accounts import Accounts
from dp.io.server.panels.folder import PanelFolder
from dp.state.codec import dump
from dp.state.reducer import reduce
from tests.io.formats.test_replay import contains
from tests.support.rack import fresh_state

RELEASED = Path(__file__).with_name("released")
WITH_MIXER = RELEASED / "with-mixer"  # One run wrote them all, and replay_logs/a-mixer-and-key-sounds.jsonl.
PASSWORD, TOKEN = "only for this test", "C8lq7JM3vlwDZqTeygYtcWoqPwKfum8O3VccjKULvno"


def written(name):
    return json.loads((WITH_MIXER / name).read_bytes())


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


def test_settings_with_a_mixer_scenes_and_key_sounds_open_whole(tmp_path):
    shutil.copy(WITH_MIXER / "settings.json", tmp_path)
    settings = (file := SettingsFile(tmp_path)).load()
    assert contains(dump(settings), written("settings.json")["settings"])
    assert ([scene.name for scene in settings.setup.mixer.scenes], file.problems) == (["Talk", "Break"], [])


def test_a_backup_with_a_mixer_scenes_and_key_sounds_restores_the_setup_that_it_was_made_from():
    planned = plan_import(written("full.dpfullbackup"), fresh_state())
    restored, setup = dump(reduce(fresh_state(), planned.action).setup), written("settings.json")["settings"]["setup"]
    assert contains(without_effect_ids(restored), without_effect_ids(setup))
    assert planned.remarks == []


def without_effect_ids(data):
    """An import numbers effects afresh."""
    if isinstance(data, dict):
        return {key: without_effect_ids(value) for key, value in data.items() if key != "id" or "bypassed" not in data}
    return list(map(without_effect_ids, data)) if isinstance(data, list) else data


def test_settings_of_version_2_open_whole(tmp_path):
    copy = Path(shutil.copy(RELEASED / "version-2" / "settings.json", tmp_path))
    settings = (file := SettingsFile(tmp_path)).load()
    assert contains(dump(settings), json.loads(copy.read_bytes())["settings"])
    assert "app:Spotify" in [track.input for track in settings.setup.mixer.tracks]
    assert not file.problems


def test_a_profile_opens_whole():
    assert contains(write_profile(read_profile(WITH_MIXER / "profile.json")), written("profile.json") | {"version": 2})


def test_accounts_open_whole_and_their_password_and_token_still_work(tmp_path):
    access = written("accounts.json")["access"]
    (token,) = access["tokens"].values()
    shutil.copy(WITH_MIXER / "accounts.json", tmp_path)
    accounts = Accounts(tmp_path / "accounts.json", clock=lambda: token["used_at"] + 1)
    assert (accounts.problem, contains(dump(accounts.store), access)) == ("", True)
    assert passwords.matches(accounts.store.accounts["léo"].password_hash, PASSWORD)
    assert accounts.use(TOKEN).account == "mina"


def test_an_installed_panel_opens_whole(tmp_path):
    folder = PanelFolder(shutil.copytree(WITH_MIXER / "panels", tmp_path / "panels"))
    template = json.loads(json.dumps(folder.find("VST3-b089a0c5").template))
    assert contains(template, written("panel-as-read.json"))
