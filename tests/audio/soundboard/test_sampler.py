import os

import numpy as np
import pytest

from dp.audio.soundboard import sounds
from dp.state.soundboard import SYNTHESISED, lane_id
from tests.support.lanes import LATENCY, Pads, sound_file, steady, with_lanes
from tests.support.mixing import MAIN, mixer, move
from tests.support.rack import after, fresh_state, with_effects
from tests.support.sound import click_db, db, is_tone, tone


def test_it_is_off_until_switched_on_and_then_the_default_drums_differ():
    assert Pads(fresh_state()).planner.key_rack is None
    pads, brightness = Pads(after(with_effects(), "keys_toggle")), []
    lanes = [lane for lane in pads.state.setup.profiles.active.lanes if lane.sound]
    assert [(lane.key, lane.sound) for lane in lanes] == list(zip("dfjk", SYNTHESISED, strict=True))
    for lane in lanes:
        pads.tap(lane.name)
        heard = pads.hear(0.5)
        assert 0.2 < np.abs(heard).max() <= 0.5
        assert not heard[-100:].any()
        brightness.append(db(np.diff(heard, axis=0)) - db(heard))
    kick, snare, hat, clap = brightness
    assert kick + 10 < clap < snare < hat


def test_a_press_sounds_in_the_next_block_with_its_gain_and_pan_even_while_the_microphone_is_muted(tmp_path):
    pads = Pads(with_lanes({"sound": sound_file(tmp_path, steady(0.05)), "gain_db": -6.0206, "pan": 0.5}))
    pads.act("input_mute_toggle")
    pads.tap(0)
    heard = pads.hear(0.1)
    assert np.flatnonzero(heard[:, 0])[[0, -1]].tolist() == [LATENCY, LATENCY + 2399]
    assert heard[1000] == pytest.approx([0.05, 0.1], abs=1e-5)
    assert np.abs(np.diff(heard, axis=0)).max() < 0.002


@pytest.mark.parametrize(
    ("name", "rate", "channels"), [("a.wav", 8000, 1), ("b.flac", 96000, 2), ("ć.ogg", 22050, 1), ("d.mp3", 44100, 2)]
)
def test_any_format_at_any_rate(tmp_path, name, rate, channels):
    pads = Pads(with_lanes({"sound": sound_file(tmp_path, tone(0.3, 440, rate=rate)[:, :channels], rate, name)}))
    pads.tap(0)
    heard = pads.hear(0.25)[2400:]
    assert is_tone(heard, 440)
    assert is_tone(heard[:, 1:], 440)


def test_a_file_that_was_saved_again_is_read_again_when_the_list_of_files_changes(tmp_path):
    pads = Pads(with_lanes({"sound": sound_file(tmp_path, steady(0.1))}))
    sound_file(tmp_path, steady(0.2, 0.05))
    pads.act("add_lane", name="More", sound="dp:hat")
    pads.hear(0.1)
    pads.tap(0)
    assert pads.hear(0.1).max() == pytest.approx(0.05, abs=1e-3)


def test_a_surround_file_is_mixed_down(tmp_path):
    audio = np.zeros((4800, 6))
    audio[:, 2] = 0.2
    pads = Pads(with_lanes({"sound": sound_file(tmp_path, audio)}))
    pads.tap(0)
    assert pads.hear(0.05)[1000] == pytest.approx([0.1414, 0.1414], abs=1e-3)
    assert not pads.state.status.notices


def test_a_file_that_was_cut_short_plays_and_is_named(tmp_path):
    path = sound_file(tmp_path, steady(1))
    os.truncate(path, 100_000)
    pads = Pads(with_lanes({"sound": path}))
    pads.tap(0)
    assert pads.hear(0.05).any()
    assert "ends early" in pads.state.status.notices[0].text


def test_a_sound_that_cannot_be_had_is_named_and_the_others_play(tmp_path, monkeypatch):
    monkeypatch.setattr(sounds, "MOST_MB", 1)
    (tmp_path / "text.wav").write_text("not audio")
    os.mkfifo(tmp_path / "pipe.wav")
    bad = [str(tmp_path / name) for name in ("gone.wav", "text.wav", "pipe.wav")] + [sound_file(tmp_path, steady(3))]
    pads = Pads(with_lanes(*({"sound": sound} for sound in [*bad, "dp:kick"])))
    causes = ["No such file", "not a WAV", "not a file", "over 1 MB"]
    for number, (notice, cause) in enumerate(zip(pads.state.status.notices, causes, strict=True)):
        assert f"lane {number} is silent" in notice.text
        assert cause in notice.text
        pads.tap(number)
    assert not pads.hear(0.01).any()
    pads.tap(4)
    assert pads.hear(0.01).any()


def test_the_65th_voice_takes_the_oldest_ones_place_without_a_click(tmp_path):
    old, new = (sound_file(tmp_path, steady(1, level), name=f"{level}.wav") for level in (0.2, 0.005))
    pads, heard = Pads(with_lanes({"sound": old}, {"sound": new})), []
    for lane in [0] + [1] * 70:
        pads.tap(lane)
        heard.append(pads.hear(0.005))
    assert [heard[n][-1, 0] for n in (63, 64, 70)] == pytest.approx([0.2 + 63 * 0.005, 0.32, 0.32], abs=1e-4)
    assert pads.planner.key_rack.readings()["voices"] == 64
    assert np.abs(np.diff(np.concatenate(heard[1:]), axis=0)).max() < 0.002


def test_the_bus_is_limited_to_minus_one(tmp_path):
    pads = Pads(with_lanes({"sound": sound_file(tmp_path, tone(0.2, level=0.9))}))
    for _ in range(200):
        pads.tap(0)
    assert 20 * np.log10(np.abs(pads.hear(0.2)).max()) == pytest.approx(-1.05, abs=0.05)


@pytest.mark.parametrize(
    ("end", "frames"),
    [
        (move("press_lane", lane="0", down=False), 2400),
        (move("stop_sounds"), 1440),
        (move("panic_mute"), 144),
        (move("keys_toggle"), 144),
        (move("choose_profile", name="Default"), 144),
    ],
    ids=str,
)
def test_every_end_is_a_fade(tmp_path, end, frames):
    pads = Pads(with_lanes({"sound": sound_file(tmp_path, tone(1)), "stop_on_release": True, "tail_ms": 50}))
    pads.tap(0, down=True)
    before = pads.hear(0.101)
    pads.do(end[0], **end[1])
    rest = pads.hear(0.1)
    assert np.flatnonzero(rest[:, 0])[-1] == pytest.approx(frames + LATENCY, abs=3)
    assert click_db(np.concatenate([before, rest])) < -45
    assert not pads.planner.changing


def test_nothing_pressed_before_or_during_panic_is_heard_after_it(tmp_path):
    held = {"sound": sound_file(tmp_path, tone(1)), "hold": {"effect": "reverb", "values": {"decay_s": 10}}}
    pads = Pads(with_lanes(held))
    pads.tap(0, down=True)
    pads.hear(0.1)
    pads.act("panic_mute")
    pads.press((lane_id("0"), True))
    pads.hear(0.006)
    pads.act("panic_mute")
    assert not pads.hear(0.3).any()
    assert pads.state.status.keys.down == ()


def test_in_the_mixer_a_lane_goes_to_its_bus_and_does_not_wait_for_slow_tracks():
    state = mixer(
        move("add_track", kind="output"),
        move("feed_output", track=3, to="3-4"),
        move("connect_track", track=1, to=3),
        *[move("add_effect", kind="limiter")] * 5,
    )
    pads = Pads(with_lanes({"sound": "dp:hat"}, {"sound": "dp:hat", "bus": 3}, state=state), channels=4)
    quiet = np.zeros((9600, 4), np.float32)
    pads.render(quiet)
    for lane, channels in enumerate([{0, 1}, {2, 3}]):
        pads.tap(lane)
        frames, sounding = np.nonzero(pads.render(quiet))
        assert (frames[0], set(sounding)) == (LATENCY, channels)
    pads.act("mute_track", track=MAIN)
    pads.render(quiet)
    pads.tap(0)
    assert not pads.render(quiet).any()
