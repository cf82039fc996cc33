import os
import subprocess
import sys

import pytest

from dp.io.desktop import launcher
from tests.support.waiting import eventually


@pytest.fixture
def entry(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_DATA_HOME", "relative, and so to be ignored")
    return tmp_path / ".local/share/applications" / f"{launcher.APP_ID}.desktop"


def test_glib_starts_dp_from_the_entry(entry, tmp_path, monkeypatch):
    (python := tmp_path / "my python").write_text(f'#!/bin/sh\necho "$@" > {tmp_path}/started\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    launcher.install()
    assert (entry.parents[1] / f"icons/hicolor/scalable/apps/{launcher.APP_ID}.svg").read_text().startswith("<svg")
    subprocess.run(["gio", "launch", entry], check=True)
    eventually(lambda: (tmp_path / "started").read_text() == "-P -m dp run\n", unless=OSError)


def test_edits_stay_until_the_program_has_gone(entry):
    launcher.install()
    original = entry.read_text()
    entry.write_text(edited := original.replace("dp run", "dp run --block 512"))
    launcher.install()
    assert entry.read_text() == edited != original
    entry.write_text(edited.replace(sys.executable, "/moved/python"))
    launcher.install()
    assert entry.read_text() == original


def test_nothing_is_written_in_another_users_home(entry, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: tmp_path.stat().st_uid + 1)
    launcher.install()
    assert list(tmp_path.iterdir()) == []


def test_a_folder_that_cannot_be_written_is_only_logged(entry, tmp_path, caplog):
    (tmp_path / ".local").write_text("a file")
    launcher.install()
    assert "Cannot add dp to the desktop's menu" in caplog.text
