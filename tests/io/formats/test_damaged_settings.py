import json

import pytest
from attrs import evolve

from dp.cli import main
from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.directpipe.importing import plan_import
from dp.io.formats.settings import SettingsFile
from dp.state.outputs import ALL_OFF
from tests.support.rack import after, fresh_state, with_effects

MINE = after(with_effects("gate", "gain", gain_db=3), "set_volume", target="input", value=1.5).settings
GONE = object()


def damaged(folder, changes, keep_backup=False):
    file = SettingsFile(folder)
    file.save(MINE)
    if not keep_backup:
        file.backup.unlink()
    document = json.loads(file.path.read_bytes())
    for path, value in changes.items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        part = document["settings"]
        for step in steps:
            part = part[step]
        part.pop(last) if value is GONE else part.__setitem__(last, value)
    file.path.write_text(json.dumps(document))
    return file


@pytest.mark.parametrize(("field", "value"), [("format", "dp-setings"), ("format", None), ("version", "two")])
def test_a_bad_format_or_version_alone_costs_nothing(tmp_path, field, value):
    file = damaged(tmp_path, {})
    file.path.write_text(json.dumps(json.loads(file.path.read_bytes()) | {field: value}))
    original = file.path.read_bytes()
    assert file.load() == MINE
    assert f"Left out: {field} must be" in file.problems[0]
    assert next(tmp_path.glob("settings-original-*")).read_bytes() == original


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("note", "mine"),
        ("setup.note", "mine"),
        ("setup.slots.0.chain.1.colour", 1),
        ("setup.slots.0.chain.1.values.invert", "no"),
        ("setup.mixer.tracks.1.note", 1),
        ("setup.guard.ceiling_db", 40),
        ("setup.guard.headroom_db", float("nan")),
        ("setup.profiles.all.0.lanes.1.pan", None),
        ("preferences.http_port", "8766"),
        ("preferences.allowed_origins", [7]),
    ],
)
def test_one_fault_costs_nothing_else_and_is_reported_once(tmp_path, path, value):
    file = damaged(tmp_path, {path: value})
    original = file.path.read_bytes()
    assert file.load() == MINE
    (kept,) = tmp_path.glob("settings-original-*")
    assert kept.read_bytes() == original
    assert kept.name in file.problems[0]
    assert f"{path.split('.')[-1]}" in file.problems[0].partition("Left out")[2]
    again = SettingsFile(tmp_path)
    assert (again.load(), again.problems) == (MINE, [])


def test_a_bad_value_comes_from_the_backup_and_a_good_edit_beside_it_stays(tmp_path):
    file = damaged(tmp_path, {"setup.slots.0.chain.1.values.gain_db": "4dB", "preferences.audit": True}, True)
    assert file.load() == evolve(MINE, preferences=evolve(MINE.preferences, audit=True))


def test_comments_a_trailing_comma_and_another_case_are_no_faults(tmp_path):
    file = damaged(tmp_path, {"setup.input_gain": GONE, "setup.Input_Gain": 1.5, "setup.channel_mode": "Auto"})
    file.path.write_text(f"// mine\n{file.path.read_text()[:-1]}, /* the end */ }}")
    assert (file.load(), file.problems) == (MINE, [])


@pytest.mark.parametrize(
    "changes",
    [
        {"input_muted": "yes"},
        {"input_muted": GONE, "imput_muted": True},
        {"desk.muted": [2, "x"]},
        {"devices.input": 4},
        {"setup.input_gain": "0"},
        {"setup.mixer.tracks.1.feeds": ["nowhere"]},
        {"setup.slots.0.chain.0.kind": GONE},
        {"setup": []},
    ],
)
def test_a_fault_that_may_change_what_is_on_air_mutes_the_microphone(tmp_path, changes):
    file = damaged(tmp_path, changes)
    assert file.load().input_muted
    assert "muted" in file.problems[0]
    assert SettingsFile(tmp_path).load().input_muted


@pytest.mark.parametrize("changes", [{"panic": True}, {"paths.output": "off"}])
def test_outputs_in_doubt_start_in_panic_whatever_the_backup_says(tmp_path, changes):
    settings = damaged(tmp_path, changes, keep_backup=True).load()
    assert (settings.paths, settings.panic) == (ALL_OFF, MINE.paths)


def test_a_backup_with_a_field_from_a_later_release_is_imported():
    backup = write_backup(MINE, full=True)
    backup["dp"]["settings"]["setup"]["later"] = 1
    plan = plan_import(backup, fresh_state())
    assert (plan.action.settings.setup.input_gain, plan.remarks) == (1.5, ["Left out: setup.later is not a field."])


def test_an_export_holds_what_could_be_read_and_never_only_the_defaults(tmp_path, capsys):
    file, words = damaged(tmp_path, {"setup.note": 1}), ["--config-dir", str(tmp_path)]
    assert main(["export", str(tmp_path / "a.dpfullbackup"), *words]) == 0
    assert "setup.note" in capsys.readouterr().out
    assert json.loads((tmp_path / "a.dpfullbackup").read_bytes())["dp"]["settings"]["setup"]["input_gain"] == 1.5
    file.path.write_text("{")
    assert main(["export", str(tmp_path / "b.dpfullbackup"), *words]) != 0
    assert not (tmp_path / "b.dpfullbackup").exists()


def test_a_bad_name_does_not_cost_the_track(tmp_path):
    settings = damaged(tmp_path, {"setup.mixer.tracks.1.name": None, "setup.mixer.tracks.1.gain_db": -9}).load()
    bus = settings.setup.mixer.tracks[1]
    assert (bus.name, bus.gain_db, settings.input_muted) == ("Unnamed 2", -9, False)


def test_slots_keep_their_places_when_one_is_lost(tmp_path):
    slots = damaged(tmp_path, {"setup.slots.1": None}).load().setup.slots
    assert slots == MINE.setup.slots


def test_of_two_lanes_with_one_name_the_first_stays(tmp_path):
    lanes = damaged(tmp_path, {"setup.profiles.all.0.lanes.2.name": "Kick"}).load().setup.profiles.active.lanes
    assert [lane.sound for lane in lanes] == ["", "dp:kick", "dp:hat", "dp:clap", ""]


@pytest.mark.parametrize("changes", [{"preferences.allowed_origins": [0] * 1000}, {}])
def test_with_nothing_readable_it_starts_muted_and_stays_so(tmp_path, changes):
    file = damaged(tmp_path, changes)
    if not changes:
        file.path.write_bytes(file.path.read_bytes()[:500])
    assert (file.load().input_muted, file.lost) == (True, True)
    assert SettingsFile(tmp_path).load().input_muted
