"""Finding one's way on the command line: topics, help, suggestions and completion."""

import os
import subprocess
from pathlib import Path

import pytest

from dp.cli import action_help, main
from dp.cli.arguments import parse
from dp.cli.completion import key_values
from dp.client import Client
from dp.io.server.api.native_messages import result_message
from dp.state.event import ACTIONS, parse_action
from dp.state.store import Store
from tests.support.product import DP
from tests.support.rack import fresh_state


@pytest.fixture
def dp(capsys, tmp_path):
    """Runs a command on an empty config folder, and returns all that it prints."""

    def run(*words):
        main(["--config-dir", str(tmp_path), *map(str, words)])
        return "".join(capsys.readouterr())

    return run


def test_every_action_is_listed_once_under_a_topic_and_has_help(dp):
    assert sorted(name for names in action_help.by_topic().values() for name in names) == sorted(ACTIONS)
    assert list(action_help.by_topic()) == list(action_help.TOPICS)
    listing = dp("ctl")
    assert listing == dp("ctl", "--help")
    assert listing.index("\nMutes\n") < listing.index("  panic_mute ") < listing.index("\nLevels\n")
    assert all(action_help.explanation(name).startswith(f"usage: dp ctl {name}") for name in ACTIONS)


def test_help_gives_each_keys_type_range_and_default(dp):
    text = " ".join(dp("ctl", "plugin_bypass", "--help").split())
    assert "index a whole number from 0 up; 0 if left out" in text
    assert "bypassed true or false; it toggles if left out Panic blocks it." in text
    assert "one of filter, noise_removal, " in dp("ctl", "add_effect", "--help")
    assert "target=... value=..." in dp("ctl", "set_volume", "-h")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("panic", "panic_mute"),
        ("mute", "input_mute_toggle"),
        ("set-volume", "set_volume"),
        ("nxt_preset", "next_preset"),
        ("mute_mic", "input_mute_toggle"),
        ("headphones", "monitor_toggle"),
        ("obs", "ipc_toggle"),
        ("chat", "toggle_mute"),
    ],
)
def test_a_near_miss_gets_a_suggestion_even_with_no_dp_running(dp, typed, meant):
    assert f"\n  {meant} " in dp("ctl", typed).partition("Did you mean:")[2]


def test_other_mistakes_say_where_to_look(dp, capsys):
    assert "`dp ctl` lists them" in dp("ctl", "zzz", "--help")
    assert "`dp ctl set_volume --help`" in dp("ctl", "set_volume", "0.5")
    assert "not running" in dp("ctl", "panic_mute")
    for word, advice in (("panic", "`dp ctl panic_mute`"), ("stauts", "`dp status`")):
        with pytest.raises(SystemExit):
            main([word])
        assert advice in capsys.readouterr().err


def test_a_toggle_prints_where_it_now_stands(dp, monkeypatch):
    store = Store(fresh_state())
    monkeypatch.setattr(Client, "find", lambda *_: Client())
    monkeypatch.setattr(
        Client, "result_of", lambda _, name, **params: result_message(store.dispatch(parse_action(name, params)))
    )
    toggles = ["input_mute_toggle", "input_mute_toggle", "monitor_toggle", "keys_toggle", "master_bypass", "panic_mute"]
    assert "".join(dp("ctl", toggle) for toggle in toggles).splitlines() == [
        "The microphone is muted.",
        "The microphone is not muted.",
        "Headphones are on.",
        "Key sounds are on.",
        "Chain is bypassed.",
        "Panic is on.",
    ]
    assert dp("ctl", "panic_mute", "muted=false") == ""


@pytest.mark.parametrize(
    ("line", "handler"),
    [
        ("--config-dir x status", "ctl:status"),
        ("--config-dir=x account add Ann", "account:account"),
        ("ctl --config-dir x undo", "ctl:ctl"),
        ("--config-dir y keys render a b --config-dir x", "keys_render:render"),
        ("--config-dir x devices", "doctor:devices"),
        ("devices --config-dir x", "doctor:devices"),
        ("model remove deepfilternet3 --config-dir x", "model:remove"),
        ("--config-dir x --headless", "launch:run"),
        ("--config-dir x", "launch:run"),
    ],
)
def test_the_config_folder_may_come_before_the_command(line, handler):
    arguments = parse(line.split())
    assert (arguments.config_dir, arguments.handler) == (Path("x"), handler)
    assert parse(["status"]).config_dir is None


def test_a_slot_is_exported_and_imported_as_a_dpchain(dp, tmp_path):
    assert "Wrote" in dp("export", tmp_path / "talk.dpchain", "--slot", "Auto")
    assert "into slot C" in dp("import", tmp_path / "talk.dpchain", "--slot", "C")


def test_keys_and_their_choices_are_completed():
    assert key_values("set_volume", ["target=input"], "") == ["value="]
    assert key_values("panic_mute", [], "muted=") == ["muted=true", "muted=false"]
    assert "kind=compressor" in key_values("add_effect", [], "kind=c")
    assert "name=podcast" in key_values("load_starter", [], "name=")
    assert key_values("nothing", [], "x=") == []


def test_bash_completes_through_the_printed_script(dp):
    ask = """
    tab() { COMP_LINE=$1 COMP_POINT=${#1}; _python_argcomplete dp; echo "${COMPREPLY[@]}"; }
    tab "dp sta"; tab "dp ctl pani"; tab "dp ctl set_volume target=ou"
    """
    env = os.environ | {"PATH": f"{Path(DP).parent}{os.pathsep}{os.environ['PATH']}"}
    answer = subprocess.run(["bash", "-c", dp("completion", "bash") + ask], env=env, capture_output=True, text=True)
    assert [word.rpartition("=")[2] for word in answer.stdout.split()] == ["status", "panic_mute", "output"]
