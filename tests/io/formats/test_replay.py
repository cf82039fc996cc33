import json
import tempfile
from itertools import count
from pathlib import Path

import anyio
import numpy as np
import pytest
import soundfile
from hypothesis import given

from dp.cli import main
from dp.errors import DpError
from dp.io.formats import replay_writer
from dp.io.formats.replay import state_after
from dp.io.formats.replay_format import ReplayLog
from dp.io.formats.replay_writer import ReplayWriter
from dp.state.events.chain import MasterBypass
from dp.state.events.levels import SetVolume
from dp.state.events.mutes import PanicMute
from dp.state.store import Store
from dp.state.view import view
from tests.support.rack import fresh_state
from tests.support.sound import RATE, db, tone
from tests.support.strategies import event_lists

RECORDED = Path(__file__).parents[3] / "replay_logs"


def write_log(folder, events, step_s=0.4, **options):
    """Returns the live state, and the parts of its log."""
    store = Store(fresh_state(), clock=count(0, step_s).__next__)
    writer = ReplayWriter(folder, store, **options)

    async def run():
        with store.listening(writer.take), anyio.CancelScope() as scope:
            for event in events:
                store.dispatch(event, "test")
            scope.cancel()
            await writer.run()

    anyio.run(run)
    return store.state, sorted(folder.glob("*.jsonl"))


@given(event_lists(40))
def test_replaying_any_log_gives_the_live_state_and_each_part_stands_alone(events):
    with tempfile.TemporaryDirectory() as folder:
        live, parts = write_log(Path(folder), [MasterBypass(), *events], largest_part=1500)
        ends = [state_after(ReplayLog(part)) for part in parts]
        assert ends == [ReplayLog(part).state for part in parts[1:]] + [live]


def test_old_parts_are_removed_past_the_cap(tmp_path, monkeypatch):
    monkeypatch.setattr(replay_writer, "LARGEST_TOTAL", 100000)
    live, parts = write_log(tmp_path, [PanicMute()] * 3000, largest_part=10000)
    assert sum(part.stat().st_size for part in parts) < 120000
    assert state_after(ReplayLog(parts[-1])) == live


def test_a_torn_last_line_is_tolerated_and_other_damage_is_named(tmp_path):
    _, (part,) = write_log(tmp_path, [SetVolume("output", value) for value in (0.1, 0.2, 0.3)])
    lines = part.read_bytes().splitlines(keepends=True)
    part.write_bytes(b"".join(lines)[:-9])
    log = ReplayLog(part)
    assert (state_after(log).setup.output_volume, log.torn) == (0.2, True)
    for damaged, message in [
        ([lines[0], b"{\n", lines[2]], "line 2: it is not valid JSON"),
        ([lines[0], lines[2]], "event 1 is missing"),
        ([], "line 1 is empty"),
        ([b'{"format" 1}\n', *lines[1:]], "line 1 is not valid JSON at column 11"),
        ([lines[0].replace(b"Microphone", b"Micr\xf3fono"), *lines[1:]], "line 1 is not UTF-8 or UTF-16"),
        (lines[1:], "does not start with a snapshot"),
        ([lines[0].replace(b'"version":2', b'"version":3')], "newer dp"),
    ]:
        part.write_bytes(b"".join(damaged))
        with pytest.raises(DpError, match=message):
            state_after(ReplayLog(part))


def test_the_timeline_says_what_changed_and_any_state_can_be_had(tmp_path, capsys):
    _, (part,) = write_log(tmp_path, [SetVolume("output", 0.5), PanicMute(), MasterBypass()])
    main(["replay", str(part)])
    timeline = capsys.readouterr().out
    assert "setup.output_volume: 1.0 -> 0.5" in timeline
    assert "blocked by panic" in timeline
    main(["replay", str(part), "--json", "--until", "1"])
    state = json.loads(capsys.readouterr().out)
    assert (state["setup"]["output_volume"], state["panic"]) == (0.5, None)


def test_audio_follows_the_log_and_is_the_same_each_time(tmp_path):
    _, (part,) = write_log(tmp_path, [MasterBypass(), SetVolume("output", 0.5), PanicMute()], step_s=0.5)
    soundfile.write(tmp_path / "in.wav", tone(1.5), RATE)
    for name in ("a.wav", "b.wav"):
        main(["replay", str(part), "--audio", str(tmp_path / "in.wav"), str(tmp_path / name)])
    heard = soundfile.read(tmp_path / "a.wav")[0]
    assert np.array_equal(heard, soundfile.read(tmp_path / "b.wav")[0])
    full, half, muted = (third[4800:-4800] for third in np.split(heard, 3))
    assert db(full) - db(half) == pytest.approx(6, abs=0.1)
    assert not muted.any()


def test_a_real_run_replays_to_its_final_state(product):
    client = product.start("--input", "demo")
    for action in ("plugin_bypass", "next_preset", "undo", "factory_reset", "panic_mute"):
        client.act(action)
    final = client.request("GET", "state")
    product.stop()
    (part,) = (product.config / "replay_logs").iterdir()
    assert view(state_after(ReplayLog(part), final["seq"])) == final["state"]


def contains(whole, part):
    if isinstance(part, dict):
        return all(contains(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(contains, whole, part))
    return whole == part


def test_recorded_logs_still_replay_to_the_states_they_were_recorded_with():
    logs = sorted(RECORDED.glob("*.jsonl"))
    assert logs
    for log in logs:
        assert contains(view(state_after(ReplayLog(log))), json.loads(log.with_suffix(".json").read_bytes())), log
