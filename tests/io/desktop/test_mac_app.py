"""dp.app. Its launcher is plain POSIX, so it is compiled and run here. codesign is a stand-in."""

import os
import plistlib
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

from dp.errors import DpError
from dp.folders import ConfigFolder
from dp.io.desktop import mac_app
from dp.io.desktop.autostart import login_command

SOURCE = Path(__file__).parents[3] / "bundle" / "macos" / "launcher.cpp"


def script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


@pytest.fixture
def app(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setattr(mac_app, "_launcher", lambda: b"a program")
    script(tmp_path / "codesign", 'echo "$@" >> "$HOME/signed"')
    return tmp_path / "Applications" / "dp.app"


def test_login_starts_dp_as_a_child_of_the_application(app, tmp_path, monkeypatch):
    subprocess.run(["c++", "-std=c++17", "-Wall", "-Wextra", "-Werror", SOURCE, "-o", tmp_path / "built"], check=True)
    monkeypatch.setattr(mac_app, "_launcher", (tmp_path / "built").read_bytes)
    body = 'trap "exit 7" TERM; sleep 0.1; echo "$PPID $*"; for _ in $(seq 600); do sleep 0.05; done'
    monkeypatch.setattr(sys, "executable", str(script(tmp_path / "내 파이썬", body)))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        command = login_command(ConfigFolder(tmp_path / "a b", chosen=True))
    assert command[0] == str(app / "Contents/MacOS/dp")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as running:
        assert running.stdout.readline() == f"{running.pid} -P -m dp run --config-dir {tmp_path}/a b\n"
        running.send_signal(signal.SIGTERM)
        assert running.wait(30) == 7


def test_it_declares_the_microphone_and_is_signed_again_only_when_python_moves(app, tmp_path, monkeypatch):
    mac_app.install()
    mac_app.install()
    info = plistlib.loads((app / "Contents/Info.plist").read_bytes())
    assert "microphone" in info["NSMicrophoneUsageDescription"]
    with Image.open(app / "Contents/Resources" / info["CFBundleIconFile"]) as icon:
        assert (icon.format, icon.size) == ("ICNS", (512, 512))
    assert (tmp_path / "signed").read_text() == f"--force --sign - {app}\n"
    monkeypatch.setattr(sys, "executable", "/moved/python")
    mac_app.install()
    assert len((tmp_path / "signed").read_text().splitlines()) == 2


def test_an_application_that_could_not_be_signed_is_not_kept(app, tmp_path):
    script(tmp_path / "codesign", "echo no >&2; exit 1")
    with pytest.raises(DpError, match="codesign refused"):
        mac_app.install()
    assert not (app / "Contents").exists()


def test_another_application_of_that_name_is_left_alone(app):
    (app / "Contents").mkdir(parents=True)
    (app / "Contents/Info.plist").write_text("theirs")
    with pytest.raises(DpError, match="another application"):
        mac_app.install()
    assert (app / "Contents/Info.plist").read_text() == "theirs"
