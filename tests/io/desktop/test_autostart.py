import os
import plistlib
import subprocess
import sys

import pytest

from dp.folders import ConfigFolder
from dp.io.desktop import autostart
from dp.io.desktop.autostart import entry_name, follow_autostart, login_command
from dp.io.desktop.login import launch_agent, xdg
from dp.state.events.settings import SetPreferences
from tests.io.desktop.waiting import running, until
from tests.support.waiting import eventually

AWKWARD = "내 설정 \"a\" 'b' 100%f $HOME `c` \\ <&>"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("XDG_CONFIG_HOME", raising=False)
    return tmp_path


@pytest.mark.anyio
@pytest.mark.parametrize(
    ("platform", "pattern"), [(xdg, ".config/autostart/*.desktop"), (launch_agent, "Library/LaunchAgents/*.plist")]
)
async def test_the_entry_follows_the_preference_and_spares_others(store, home, monkeypatch, platform, pattern):
    monkeypatch.setattr(autostart, "set_entry", platform.set_entry)
    other = ConfigFolder(home / "other", chosen=True)
    platform.set_entry(entry_name(other), login_command(other))
    (theirs,) = home.glob(pattern)
    content = theirs.read_bytes()
    async with running(follow_autostart, store, ConfigFolder(home / "mine")):
        store.dispatch(SetPreferences(start_with_system=True))
        await until(lambda: len(list(home.glob(pattern))) == 2)
        store.dispatch(SetPreferences(start_with_system=False))
        await until(lambda: list(home.glob(pattern)) == [theirs])
    assert theirs.read_bytes() == content
    assert not store.state.status.notices


@pytest.mark.parametrize("program", ["파이썬 3", f"a={AWKWARD}"])
def test_glib_starts_the_entry_with_its_paths_intact(home, monkeypatch, program):
    python, heard = home / program, home / "heard"
    python.write_text('#!/bin/sh\nprintf "%s\\n" "$@" > "$HOME/part" && mv "$HOME/part" "$HOME/heard"\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    xdg.set_entry("dp", login_command(ConfigFolder(home / AWKWARD, chosen=True)))
    env = {"HOME": str(home), "PATH": os.environ["PATH"], "LANG": "C.UTF-8", "DBUS_SESSION_BUS_ADDRESS": "disabled:"}
    subprocess.run(["gio", "launch", home / ".config/autostart/dp.desktop"], env=env, check=True)
    eventually(heard.exists)
    assert heard.read_text().splitlines() == ["-P", "-m", "dp", "run", "--config-dir", str(home / AWKWARD)]


def test_a_launch_agent_keeps_its_paths_intact(home):
    launch_agent.set_entry("dp", login_command(ConfigFolder(home / AWKWARD, chosen=True)))
    agent = plistlib.loads((home / "Library/LaunchAgents/local.dp.plist").read_bytes())
    assert (agent["ProgramArguments"][-1], agent["RunAtLoad"]) == (str(home / AWKWARD), True)


def test_the_desktops_additions_stay_until_the_command_changes(home, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "xdg"))
    entry = home / "xdg/autostart/dp.desktop"
    xdg.set_entry("dp", ["/old"])
    entry.write_text(entry.read_text() + "Hidden=true\n")
    xdg.set_entry("dp", ["/old"])
    assert "Hidden=true" in entry.read_text()
    xdg.set_entry("dp", ["/new"])
    assert "Exec=/new\n" in entry.read_text()


def test_a_portable_dp_stays_portable(home, monkeypatch):
    (home / "dp").touch()
    monkeypatch.setattr(sys, "argv", [str(home / "dp")])
    assert login_command(ConfigFolder(home / "config", portable=True))[2:] == [str(home / "dp"), "run"]


def test_two_spellings_of_a_folder_share_an_entry(home):
    (home / "link").symlink_to(home / "real")
    assert entry_name(ConfigFolder(home / "link", chosen=True)) == entry_name(ConfigFolder(home / "real"))


@pytest.mark.anyio
async def test_a_failure_is_a_notice(store, home):
    (home / ".config").touch()
    async with running(follow_autostart, store, ConfigFolder(home / "mine")):
        store.dispatch(SetPreferences(start_with_system=True))
        await until(lambda: store.state.status.notices)
    assert store.state.status.notices[0].text.startswith("Cannot make dp start with the system")
