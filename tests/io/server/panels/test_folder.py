import pytest

from dp.io.server.panels.folder import PanelFolder
from dp.state.codec import InvalidError


def config(words, *identifiers):
    views = f'<views><view lang="pag-jsx">{words}</view></views>'
    plugins = "".join(f'<plugin id="{identifier}">{views}</plugin>' for identifier in identifiers)
    return f"<PAGConfig>{plugins}</PAGConfig>".encode()


def test_any_id_stays_inside_the_folder_and_apart_from_the_others(tmp_path):
    identifiers = ["../../up", "A", "a", "-12", "플러그인"]
    PanelFolder(tmp_path / "panels").install(config("x &amp; y", *identifiers))
    assert [path.parent for path in tmp_path.rglob("*.xml")] == [tmp_path / "panels"] * 5
    for identifier in identifiers:
        template = PanelFolder(tmp_path / "panels").find(identifier).template
        assert (template["id"], template["view"]) == (identifier, ["x & y"])


def test_what_is_replaced_or_removed_is_kept_aside_and_other_plugins_keep_theirs(tmp_path):
    folder, dropped = PanelFolder(tmp_path), config("old", 1, 2)
    (tmp_path / "Both.XML").write_bytes(dropped)
    assert folder.find("1").template["view"] == ["old"]
    folder.install(config("new", 1))
    assert [folder.find(identifier).template["view"] for identifier in "12"] == [["new"], ["old"]]
    assert [folder.remove("1"), folder.remove("1"), folder.find("1")] == [True, False, None]
    assert [entry.id for entry in folder.entries()] == ["2"]
    assert {path.read_bytes() for path in (tmp_path / "removed").iterdir()} == {dropped, config("new", 1)}


def test_a_broken_file_is_reported_for_its_plugin_until_it_is_mended(tmp_path):
    folder = PanelFolder(tmp_path)
    (tmp_path / "mine.xml").write_bytes(config("\n<b>", 1))
    with pytest.raises(InvalidError, match=r"mine\.xml: line 2"):
        folder.find("1")
    assert folder.find("2") is None
    (tmp_path / "mine.xml").write_bytes(config("mended", 1))
    with pytest.raises(InvalidError):
        folder.install(config("<b>", 1))
    assert folder.find("1").template["view"] == ["mended"]
