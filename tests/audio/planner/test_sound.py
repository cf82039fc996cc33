"""Mutes, solo, ducking and the guard."""

import numpy as np
import pytest

from dp.state.snapshot import snapshot
from tests.support.mixing import MAIN, MixerRig, mixer, move
from tests.support.rack import Rack, after, fresh_state
from tests.support.sound import click_db, db, silence, speech, tone

MUSIC = 3
WITH_MUSIC = move("add_track", input="3-4")


def playing(voice, music):
    return np.hstack([voice, music, np.zeros((len(voice), 4), np.float32)])


def test_a_new_mixer_sounds_like_no_mixer_and_one_that_is_off_is_not_planned():
    voice, plain, mixed = speech()[:24000], Rack(fresh_state()), Rack(after(fresh_state(), "mixer_toggle"))
    assert plain.planner.mixer is None
    np.testing.assert_allclose(mixed.render(voice)[4000:], plain.render(voice)[4000:], atol=1e-6)


@pytest.mark.parametrize(
    "switch",
    [move("mute_track", track=MUSIC), move("mute_track", track=MAIN), move("panic_mute"), move("toggle_mute")],
    ids=str,
)
def test_a_mute_is_at_once_whatever_the_delay_and_nothing_from_before_or_during_it_comes_out(switch):
    desk = MixerRig(
        mixer(
            WITH_MUSIC,
            move("set_track", track=MUSIC, delay_ms=200),
            move("add_effect", track=MUSIC, kind="delay"),
            move("set_send", track=MUSIC, to=MAIN, tap="pre_chain"),
            move("feed_output", track=MAIN, to="5-6"),
        )
    )
    said = playing(silence(0.3), tone(0.3))
    assert np.abs(desk.render(said)[-500:, [0, 4]]).max(axis=0).min() > 0.1
    desk.act(switch[0], **switch[1])
    assert not desk.render(said[:2400])[250:].any()
    desk.act(switch[0], **switch[1])
    assert not desk.render(np.zeros((48000, 8), np.float32)).any()
    assert desk.render(said).any()


def test_the_guard_covers_every_channel_and_mixes_that_meet_on_one():
    feeds = [move("feed_output", track=MUSIC, to=to) for to in ("1-2", "3", "3-4", "8")]
    loud = [move("set_track_gain", track=MUSIC, value=12), move("set_safety_limiter_ceiling", value=-6)]
    heard = MixerRig(mixer(WITH_MUSIC, *feeds, *loud)).render(playing(tone(0.3, level=0.9), tone(0.3, level=0.9)))
    assert np.abs(heard).max(axis=0) == pytest.approx([0.501, 0.501, 0.501, 0.25, 0, 0, 0, 0.501], abs=0.003)


def test_solo_is_from_before_the_fader_and_takes_over_only_its_own_ways_out():
    desk = MixerRig(
        mixer(
            WITH_MUSIC,
            move("set_track_gain", track=MUSIC, value=-60),
            move("feed_output", track=MAIN, to="3"),
            move("feed_solo", to="3-4"),
        )
    )
    both = playing(tone(0.1, level=0.1), tone(0.1, level=0.3))
    for wanted in ([0.1, 0.1, 0.1, 0], [0.1, 0.1, 0.3, 0.3], [0.1, 0.1, 0.1, 0]):
        assert np.abs(desk.render(both)[-1000:, :4]).max(axis=0) == pytest.approx(wanted, abs=0.001)
        desk.act("solo_track", track=MUSIC)


def test_a_voice_ducks_the_music_by_its_depth_as_it_arrives_and_a_muted_one_does_not():
    desk = MixerRig(
        mixer(
            move("add_track", input="3-4", connected=False),
            move("feed_output", track=MUSIC, to="3-4"),
            move("duck_track", track=MUSIC, by=1, depth_db=15, attack_ms=1, release_ms=20),
            *[move("add_effect", kind="limiter")] * 10,
        )
    )
    steady = np.full((24000, 2), 0.1, np.float32)
    heard = desk.render(playing(np.concatenate([silence(0.25), tone(0.25, 1000)]), steady))
    voice_starts, music_falls = np.flatnonzero(heard[:, 0])[0], 1000 + np.flatnonzero(heard[1000:, 2] < 0.099)[0]
    assert 0 <= music_falls - voice_starts < 48
    assert db(heard[-1000:, 2]) == pytest.approx(-20 - 15, abs=0.2)
    assert desk.planner.track_readings()[MUSIC].ducked_db == pytest.approx(15, abs=0.2)

    for switch in (move("mute_track", track=1), move("stop_ducking", track=MUSIC)):
        desk.act("input_mute_toggle", muted=False)
        desk.render(playing(tone(0.5, 1000), steady))
        desk.act(switch[0], **switch[1])
        heard = desk.render(playing(tone(0.5, 1000), steady))[:, 2]
        assert db(heard[-1000:]) == pytest.approx(-20, abs=0.1)
        assert np.abs(np.diff(heard)).max() < 0.0002


def test_meters_are_from_after_the_fader():
    desk = MixerRig(mixer(WITH_MUSIC, move("set_track_gain", track=MUSIC, value=-6)))
    desk.render(playing(silence(0.5), tone(0.5, level=1)))
    readings = desk.planner.track_readings()
    assert [readings[id].peak_db for id in (1, MUSIC, MAIN)] == [-100, -6, -6]
    assert readings[MUSIC].rms_db == pytest.approx(-9, abs=0.3)


def test_a_delayed_track_does_not_hold_up_the_others_after_panic():
    desk = MixerRig(mixer(WITH_MUSIC, move("set_track", track=MUSIC, delay_ms=300), move("panic_mute")))
    desk.act("panic_mute")
    assert np.abs(desk.render(playing(tone(0.03), silence(0.03)))).max() > 0.19


def test_a_send_does_not_click_when_effects_swap_or_a_mute_is_taken_back_at_once():
    effects = [move("add_effect", kind="gain")] * 2 + [move("set_parameter", index=0, name="gain_db", value=-20)]
    desk = MixerRig(mixer(*effects, move("set_send", track=1, to=MAIN, tap="after_effect", effect=0)), block=32)
    voice = np.tile(tone(0.2, 110), 4)
    heard = [desk.play(voice, [move("move_effect", index=0, to=1)])]
    heard.append(desk.play(voice[:128], [move("mute_track", track=1)] * 2))
    heard.append(desk.render(voice[128:]))
    assert click_db(np.concatenate(heard)) < -45


def test_dropping_tails_leaves_the_effects_between_them_alone():
    desk = MixerRig(mixer(*(move("add_effect", kind=kind) for kind in ("delay", "eq", "reverb"))))
    before = desk.planner.units
    desk.planner.line.chain.drop_tails()
    desk.act("xrun_reset")
    desk.settle()
    assert [old is new for old, new in zip(before, desk.planner.units, strict=True)] == [False, True, False]


def test_panic_is_silent_without_a_click_before_the_mixer_has_been_planned_again():
    desk, audio = MixerRig(mixer(WITH_MUSIC)), playing(tone(0.2), tone(0.2))
    before = desk.render(audio[:4850])
    programs = desk.planner.programs(snapshot(after(desk.state, "panic_mute")))
    desk.core.submit(next(programs))
    heard = desk.render(audio[4850:])
    assert desk.planner.mixer.strips[MUSIC].line.running
    assert before[-240:].any()
    assert not heard[240:].any()
    assert click_db(np.vstack([before, heard])[:, :2]) < -45
