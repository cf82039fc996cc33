"""dp receiver install."""

import shutil
import subprocess
from pathlib import Path

import pytest

from dp.errors import DpError
from dp.io.desktop import receiver_install
from dp.io.desktop.receiver_install import install, places
from tests.receiver.rig import BUILD_ENV, ROOT

FILES = ["dp-receiver.so", "dp-receiver.vst3", "dp-receiver.clap", "dp-receiver-mono.vst3", "dp-receiver-mono.clap"]
HOME = Path("/home/ann")


def test_the_command_fills_the_usual_folders_and_never_writes_into_a_loaded_file(plugins, product):
    product.env.pop("VST_PATH", None)
    product.env |= BUILD_ENV
    folders = [".vst", ".vst3", ".clap", ".vst3", ".clap"]
    paths = [product.home / folder / file for folder, file in zip(folders, FILES, strict=True)]
    paths[0].parent.mkdir()
    paths[0].write_text("old")
    with paths[0].open() as loaded:
        said = product.command("receiver", "install").stdout
        assert loaded.read() == "old"
    assert all(path.exists() and str(path) in said for path in paths)
    assert paths[0].read_bytes() == (plugins / FILES[0]).read_bytes()


@pytest.mark.parametrize(
    ("platform", "environment", "folder", "obs_folder"),
    [
        ("linux", {"VST_PATH": "/opt/vst:/home/ann/fx"}, "/home/ann/fx", None),
        ("linux", {"VST_PATH": "/opt/vst"}, "/home/ann/.vst", "/opt/vst"),
        ("darwin", {}, "/home/ann/Library/Audio/Plug-Ins/VST", "/Library/Audio/Plug-Ins/VST"),
        ("win32", {"LOCALAPPDATA": "L:", "PROGRAMFILES": "P:"}, "L:/Programs/Common/VST2", "P:/VSTPlugins"),
    ],
)
def test_the_vst2_goes_where_obs_looks(platform, environment, folder, obs_folder):
    vst2 = places(platform, HOME, environment)[0]
    assert (vst2.folder, vst2.obs_folder) == (Path(folder), obs_folder and Path(obs_folder))


@pytest.fixture
def prebuilt(plugins, tmp_path, monkeypatch):
    shutil.copytree(plugins, tmp_path / "prebuilt")
    monkeypatch.setattr(receiver_install, "SOURCES", tmp_path)
    monkeypatch.setenv("PATH", "")
    (tmp_path / "file").touch()


def test_a_prebuilt_bundle_needs_no_tools(prebuilt, tmp_path):
    install(tmp_path / "to", print)
    assert sorted(path.name for path in (tmp_path / "to").iterdir()) == sorted(FILES)
    with pytest.raises(DpError, match=r"Cannot write .* --to"):
        install(tmp_path / "file" / "to", print)


def test_the_button_installs_for_obs_and_asks_for_rights_only_when_it_must(prebuilt, tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(receiver_install, "copy_as_administrator", lambda *paths: asked.append(paths))
    monkeypatch.setenv("VST_PATH", str(tmp_path / "vst"))
    receiver_install.install_for_obs(print)
    assert (tmp_path / "vst" / FILES[0]).exists()
    assert not asked
    monkeypatch.setenv("VST_PATH", str(closed := tmp_path / "file" / "vst"))
    with pytest.raises(DpError, match="Close OBS and try again"):
        receiver_install.install_for_obs(print)
    assert asked == [(tmp_path / "prebuilt" / FILES[0], closed)]


def test_when_the_folder_of_obs_is_closed_it_says_what_to_copy(prebuilt, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("VST_PATH", str(tmp_path / "file" / "vst"))
    said = []
    install(None, said.append)
    assert (tmp_path / "home" / ".vst" / FILES[0]).exists()
    assert f"copy that into {tmp_path / 'file' / 'vst'}" in said[0]


@pytest.mark.parametrize(("variable", "advice"), [("PATH", "needs CMake"), ("CC", r"needs a C\+\+ compiler")])
def test_a_missing_tool_is_named(tmp_path, monkeypatch, variable, advice):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv(variable, str(tmp_path / "nothing"))
    with pytest.raises(DpError, match=advice):
        install(tmp_path / "to", print)


def test_the_wheel_gets_every_header_that_the_receiver_includes(tmp_path):
    subprocess.run(["cmake", "-S", ROOT, "-B", tmp_path], check=True)
    subprocess.run(["cmake", "--install", tmp_path, "--component", "receiver", "--prefix", tmp_path], check=True)
    sources = tmp_path / "dp" / "io" / "desktop" / "receiver"
    subprocess.run(["c++", "-std=c++17", "-MM", "-Inative", "-xc++", "player.h"], cwd=sources, check=True)
    assert (sources / "cmake" / "formats.cmake").exists()
