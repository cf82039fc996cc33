"""dp keys, its scripts and its profile files."""

import json
import signal
import subprocess
import sys

import anyio
import numpy as np
import pytest
import soundfile
import trio
import trio.testing
from attrs import evolve

from dp.app import keys_alone
from dp.app.status_text import level_line, status_report
from dp.cli import main
from dp.client import Client, NotRunningError
from dp.effects.catalogue import CATALOGUE
from dp.errors import DpError
from dp.io.formats.key_script import read_script
from dp.io.formats.profiles import read_profile, write_profile
from dp.io.formats.settings import SettingsFile
from dp.io.server.api.native_messages import result_message
from dp.state.devices import Device, Devices, Monitor
from dp.state.event import parse_action
from dp.state.events.devices import SelectDevices, StreamOpened
from dp.state.events.settings import initial_state
from dp.state.model import Settings, Status, Stream
from dp.state.outputs import ALL_OFF, MAIN_OUTPUT, Paths
from dp.state.snapshot import Telemetry, devices_in_use, monitor_snapshot, snapshot
from dp.state.soundboard import DEFAULT_PROFILE, Profile
from dp.state.store import Store
from tests.support.lanes import sound_file, steady
from tests.support.product import DP
from tests.support.sound import tone
from tests.support.waiting import eventually

JACK = "JACK Audio Connection Kit"
AVAILABLE = (
    Device("Phones", "ALSA", 0, 2, 48000),
    Device("Speakers", "ALSA", 0, 2, 48000, default_output=True),
    Device("system", JACK, 2, 2, 48000, default_output=True),
)


@pytest.fixture
def dp(tmp_path, capsys, monkeypatch):
    """The command, in this process. Gives its status and all that it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(sys, "setswitchinterval", lambda _: None)
    return lambda *words: (main([*map(str, words), "--config-dir", "config"]), "".join(capsys.readouterr()))


def profile_file(folder, *lanes, **more):
    (folder / "game.json").write_text(json.dumps({"lanes": lanes, **more}))
    return folder / "game.json"


def alone(**settings):
    state = initial_state(CATALOGUE, Settings(**settings))
    return Store(evolve(state, status=keys_alone.alone(Status(available=AVAILABLE))))


def notices(store):
    return " ".join(notice.text for notice in store.state.status.notices)


def test_a_profile_comes_back_as_it_was_written(tmp_path):
    assert read_profile(profile_file(tmp_path, **write_profile(DEFAULT_PROFILE))) == DEFAULT_PROFILE


@pytest.mark.parametrize(
    ("lane", "more", "message"),
    [
        ({"name": "B", "pan": 3}, {}, r"lane 2 \(B\): pan must be from -1 to 1"),
        ({"name": "B", "hold": {"effect": "wah"}}, {}, r"lane 2 \(B\): hold.effect must be one of"),
        ({"name": "B", "hold": {"effect": "reverb", "values": {"mix": 900}}}, {}, r"lane 2 \(B\): hold.values.mix"),
        ({"name": "A"}, {}, r"lane 2 \(A\): name is taken by lane 1"),
        ({"name": "B", "key": "Shift"}, {}, r"lane 2 \(B\): key must be one key.* not 'Shift'"),
        ({"name": "B", "sound": "sounds\boom.wav"}, {}, r"lane 2 \(B\): sound has a single \\,"),
        ({"key": "d"}, {}, "lane 2: name is missing"),
        (7, {}, "lane 2: it must be an object"),
        ({"name": "B"}, {"version": 3}, "it is version 3"),
        ({"name": "B"}, {"format": "other"}, "it is not a profile"),
    ],
)
def test_a_fault_in_a_profile_is_named(tmp_path, lane, more, message):
    with pytest.raises(DpError, match=message):
        read_profile(profile_file(tmp_path, {"name": "A"}, lane, **more))


@pytest.mark.parametrize(
    ("typed", "key"), [("D", "d"), ("F13", "f13"), ("Esc", "escape"), (";", "semicolon"), ("1", "1")]
)
def test_a_key_is_taken_as_people_write_it(dp, tmp_path, monkeypatch, typed, key):
    assert read_profile(profile_file(tmp_path, {"name": "A", "key": typed})).lanes[0].key == key
    (tmp_path / "script").write_text(f"0 down {typed}")
    assert read_script(tmp_path / "script")[0].key == key
    store, client = alone(), Client()
    monkeypatch.setattr(
        client, "result_of", lambda action, **keys: result_message(store.dispatch(parse_action(action, keys)))
    )
    monkeypatch.setattr(Client, "find", lambda *_: client)
    assert dp("ctl", "add_lane", "name=A", f"key={typed}") == (0, "")
    assert store.state.setup.profiles.active.lanes[-1].key == key


@pytest.mark.parametrize("first", ["# dp-key-script 1", "# dp-key-script for level 2", ""])
def test_a_script_is_version_1_whether_or_not_it_says_so(tmp_path, first):
    (tmp_path / "script").write_text(f"{first}\n5 down d")
    assert read_script(tmp_path / "script") == [(5, True, "d", 2)]


def test_a_hold_effect_that_misses_its_lane_is_pointed_out(dp, tmp_path):
    holds = {"B": {"lane": "A"}, "C": {"on": "lane"}, "D": {"on": "lane", "lane": "A"}, "E": {}}
    lanes = [{"name": name, "hold": {"effect": "widener", **hold}} for name, hold in holds.items()]
    profile = profile_file(tmp_path, {"name": "A", "key": "d", "sound": "dp:hat"}, *lanes)
    (tmp_path / "script").write_text("0 down d")
    for status, said in (dp("import", profile), dp("keys", "render", "script", "out.wav", "--profile", profile)):
        assert (status, said.count("The hold effect")) == (0, 2)
        assert "lane 2 (B) acts on the bus" in said
        assert "lane 3 (C) does nothing" in said


def test_a_profile_is_imported_with_its_sounds_and_exported(dp, tmp_path):
    status, said = dp("import", profile_file(tmp_path, {"name": "Horn", "sound": "sounds\\horn.wav"}))
    assert (status, "Lane 1 (Horn) is silent" in said) == (0, True)
    assert dp("export", "out.json")[0] == dp("export", "first.json", "--profile", "Default")[0] == 0
    exported = read_profile(tmp_path / "out.json")
    assert (exported.name, exported.lanes[0].sound) == ("game", str(tmp_path / "sounds" / "horn.wav"))
    assert read_profile(tmp_path / "first.json") == DEFAULT_PROFILE
    assert "there are: Default, game" in dp("export", "x.json", "--profile", "Other")[1]


@pytest.mark.parametrize("rate", [44100, 48000])
def test_a_script_is_rendered_to_the_sample_and_its_last_sound_finishes(dp, tmp_path, rate):
    sound_file(tmp_path, steady(0.6), rate)
    profile = profile_file(tmp_path, {"name": "A", "key": "d", "sound": "sound.wav"})
    (tmp_path / "script").write_text("# Twice.\n\n1000.5 down D  # Stays down.\n10 down d\n20 up d\n", "utf-16")
    assert dp("keys", "render", "script", "out.wav", "--profile", profile, "--rate", rate)[0] == 0
    audio, written_rate = soundfile.read(tmp_path / "out.wav")
    edges = np.flatnonzero(np.diff(audio[:, 0] > 1e-6)) + 1
    starts = [round(ms * rate / 1000) for ms in (10, 1000.5)]
    assert list(edges) == [start + length for start in starts for length in (0, len(steady(0.6)))]
    assert (written_rate, audio.max()) == (rate, pytest.approx(0.2, abs=1e-4))


def test_a_held_reverb_rings_out(dp, tmp_path):
    sound_file(tmp_path, tone(0.1, 400))
    hold = {"effect": "reverb", "values": {"mix": 50, "decay_s": 1}}
    profile = profile_file(tmp_path, {"name": "A", "key": "d", "sound": "sound.wav", "hold": hold})
    (tmp_path / "script").write_text("0 down d\n5 down d\n9 down q")
    _, said = dp("keys", "render", "script", "out.wav", "--profile", profile)
    assert "line 2, and any like it, does nothing: d is down already" in said
    assert "line 3, and any like it, does nothing: game has no lane on q" in said
    audio, rate = soundfile.read(tmp_path / "out.wav")
    assert np.abs(audio[rate // 2 :]).max() > 1e-4 > np.abs(audio[-rate // 10 :]).max()


@pytest.mark.parametrize(
    ("script", "more", "message"),
    [
        ("\n0 down", [], "line 2: must be MILLISECONDS"),
        ("-1 down d", [], "line 1: the time"),
        ("3600001 down d", [], "line 1: the time"),
        ("0 press d", [], "line 1: the second word"),
        ("0 down dd", [], "line 1: the key"),
        ("# dp-key-script 2\n0 strike d", [], "line 1: it is version 2, and this dp reads version 1"),
        ("# Nothing.", [], "has no lines"),
        ("0 down d", ["--profile", "game.json"], "gone.wav"),
        ("0 down d", ["--profile", "Other"], "There is no profile 'Other'"),
    ],
)
def test_what_cannot_be_rendered_is_an_error(dp, tmp_path, script, more, message):
    profile_file(tmp_path, {"name": "A", "key": "d", "sound": "gone.wav"})
    (tmp_path / "script").write_text(script)
    status, said = dp("keys", "render", "script", "out.wav", *more)
    assert (status, message in said, (tmp_path / "out.wav").exists()) == (1, True, False)


@pytest.mark.parametrize(
    ("headphones", "asked", "output"),
    [
        ("Phones", {"output": "speak"}, "Speakers"),
        ("Phones", {}, "Phones"),
        ("Unplugged", {}, "Speakers"),
        ("none", {"host_api": "jack"}, "system"),
    ],
)
def test_the_output_is_for_this_run_only(headphones, asked, output):
    saved = Devices("ALSA", "Microphone", "Cable", block=512)
    store = alone(devices=saved, monitor=Monitor("ALSA", headphones), paths=Paths(True, True, True))
    before = store.state.settings
    keys_alone.choose_output(store, SelectDevices(**asked))
    assert store.dispatch(SelectDevices(input="demo")).outcome == "refused"
    playing = snapshot(store.state)
    assert (playing.devices.input, playing.devices.output, playing.devices.block) == ("none", output, 64)
    assert (playing.chain, playing.standby, playing.outputs, list(playing.sends)) == ((), (), {}, [MAIN_OUTPUT])
    assert (monitor_snapshot(store.state), store.state.settings) == (None, before)


def test_a_profile_can_be_chosen_in_panic_which_stays_on():
    store = alone(paths=ALL_OFF, panic=Paths())
    keys_alone.choose_profile(store, Profile("Game"))
    assert (store.state.setup.profiles.chosen, store.state.panic, store.state.paths) == ("Game", Paths(), ALL_OFF)


@pytest.mark.parametrize(
    ("output", "drops", "settles_at", "said"),
    [
        ("Phones", lambda block, second: block < 256, 256, "at 128 frames, so the buffer goes up to 256"),
        ("Phones", lambda block, second: block < 96, 96, "at 64 frames, so the buffer goes up to 96"),
        ("Phones", lambda block, second: second % 30 == 5, 64, ""),
        ("Phones", lambda block, second: True, 1024, "dp doctor"),
        ("system", lambda block, second: True, 64, ""),
    ],
)
def test_the_buffer_grows_while_dropouts_keep_coming(output, drops, settles_at, said):
    store = alone()

    async def play():
        keys_alone.choose_output(store, SelectDevices(output=output))
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(keys_alone.find_stable_block, store)
            for second in range(100):
                block = devices_in_use(store.state).block
                store.dispatch(StreamOpened(Stream(48000, block, True)))
                store.report(Telemetry(xruns=store.telemetry.xruns + 5 * drops(block, second)))
                await anyio.sleep(0.99)
            tasks.cancel_scope.cancel()

    trio.run(play, clock=trio.testing.MockClock(autojump_threshold=0))
    assert (devices_in_use(store.state).block, store.state.devices) == (settles_at, Devices())
    assert said in notices(store) if said else not notices(store)


def test_the_heads_up_line():
    store = alone()
    store.dispatch(StreamOpened(Stream(48000, 64, True)))
    store.dispatch(parse_action("press_lane", {"lane": "Crusher", "down": True}))
    telemetry = Telemetry(xruns=2, latency_ms=4, voices=3, hold_depths=(0, 0, 0, 0, 0, 0.5))
    line = " ".join(level_line(store.state, telemetry, 80).split())
    assert line == "64 frames 4.0 ms dropouts 2 voices 3 S 0% D F J K [L] 50%"
    assert "[L] 50%" in level_line(store.state, telemetry, 50)


def test_status_mentions_the_mixer_and_key_sounds_when_they_are_on():
    off = initial_state(CATALOGUE, Settings())
    on = evolve(off, desk=evolve(off.desk, enabled=True), preferences=evolve(off.preferences, key_sounds=True))
    for row in ("Mixer   on, 1 track", "Keys    Default, 6 lanes"):
        assert (row in status_report(off, Telemetry()), row in status_report(on, Telemetry())) == (False, True)


def test_status_counts_one_dropout_in_the_singular():
    assert "1 dropout in" in status_report(initial_state(CATALOGUE, Settings()), Telemetry(xruns=1))


def test_dp_keys_plays_and_leaves_the_settings_as_they_were(product, dp):
    product.choose_ports()
    file = SettingsFile(product.config)
    file.save(saved := evolve(file.load(), devices=Devices("ALSA", "Microphone", "Cable"), paths=ALL_OFF))
    sound_file(product.home, steady(30))
    profile = profile_file(product.home, {"name": "A", "sound": "sound.wav"})
    words = ["--headless", "--config-dir", product.config, "--output", "file:out.wav", "--profile", profile]
    process = product.spawn(DP, "keys", *words, stdout=subprocess.DEVNULL)
    product.client = client = eventually(lambda: Client.find(product.config), unless=NotRunningError)
    eventually(lambda: "The output is muted" in product.notices())
    client.act("toggle_mute", muted=False)
    eventually(lambda: client.act("press_lane", lane="A") and client.telemetry().voices)
    eventually(lambda: product.tail("out.wav", 0.05).min() > 0.1)

    status, document = product.http("/api/v1/export/profile?name=Default")
    assert (status, document) == (200, write_profile(DEFAULT_PROFILE))
    assert product.http("/api/v1/export/profile?name=Other")[0] == 404
    assert product.http("/api/v1/import", "POST", json.dumps({**document, "name": "Copy"}))[0] == 200
    assert "already running" in (said := dp("keys")[1])
    assert "dp ctl keys_toggle" in said

    process.terminate()
    assert process.wait(10) == 0
    after = file.load()
    assert [profile.name for profile in after.setup.profiles.all] == ["Default", "game", "Copy"]
    assert evolve(after, setup=saved.setup, paths=ALL_OFF) == saved
