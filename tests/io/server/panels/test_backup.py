import json

from dp.io.server.panels import backup
from dp.io.server.panels.folder import PanelFolder
from tests.io.server.panels.test_folder import config


def views(path):
    folder = PanelFolder(path)
    return {entry.id: folder.find(entry.id).template["view"] for entry in folder.entries()}


def test_a_full_backup_carries_panels_to_another_machine_with_dp_running_or_not(product, tmp_path):
    old, new, file = tmp_path / "old", tmp_path / "new", tmp_path / "all.dpfullbackup"
    old.mkdir()
    PanelFolder(old / "panels").install(config("mine", "a", "플러그인"))
    product.here("export", file, "--config-dir", old)
    assert "Installed 2 panels." in product.here("import", file, "--config-dir", new).stdout
    assert views(new / "panels") == {"a": ["mine"], "플러그인": ["mine"]}

    client = product.start("--input", "none")
    client.request("POST", "panels/install", config("theirs", "a", "b"))
    client.request("POST", "import", file.read_bytes())
    assert views(product.config / "panels") == {"a": ["mine"], "b": ["theirs"], "플러그인": ["mine"]}
    assert len(client.request("GET", "export/full")[backup.KEY]["templates"]) == 3
    assert backup.KEY not in client.request("GET", "export/settings")


def test_a_bad_panel_is_named_and_stops_no_other(tmp_path):
    folder, good = PanelFolder(tmp_path / "panels"), config("x", "a").decode()
    done, remark = backup.restore_panels({backup.KEY: {"templates": ["<PAGConfig>", good]}}, folder)
    assert (done, remark[:20], views(tmp_path / "panels")) == (
        "Installed 1 panel.",
        "Panel 1 is left out:",
        {"a": ["x"]},
    )
    for section, reason in [({"version": 2}, "newer dp"), ({"templates": 3}, "templates must be"), ([], "left out")]:
        (remark,) = backup.restore_panels({backup.KEY: section}, folder)
        assert reason in remark


def test_a_backup_never_grows_past_what_an_import_takes(tmp_path, monkeypatch):
    monkeypatch.setattr(backup, "LARGEST_FILE", 20000)
    folder = PanelFolder(tmp_path / "panels")
    folder.install(config("x" * 30000, "large"))
    folder.install(config("x", "small"))
    document = backup.with_panels({}, folder)
    assert (len(document[backup.KEY]["templates"]), len(json.dumps(document)) < 20000) == (1, True)
    assert backup.left_out_of(document) == ["The backup had no room for the panels of large."]
