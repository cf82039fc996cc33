"""Random graphs, and delay compensation."""

import random

import numpy as np
import pytest

from dp.audio.core import lib
from dp.state.event import parse_action
from dp.state.reducer import attempt
from tests.audio.planner.reference import reference_mix
from tests.support.mixing import MAIN, MixerRig, mixer, move
from tests.support.sound import click_db, tone

PLACES = ["1", "4", "7", "1-2", "3-4", "5-6", "7-8"]


def random_move(draw, state):
    ids = [track.id for track in state.setup.mixer.tracks]
    track, to, gain_db, pan = draw.choice(ids), draw.choice(ids), draw.uniform(-12, 0), draw.uniform(-1, 1)
    tap = draw.choice(["pre_chain", "after_effect", "after_effect", "pre_fader", "post_fader"])
    weighted = [
        (2, move("add_track", input=draw.choice(PLACES))),
        (3, move("add_track", kind=draw.choice(["group", "group", "effect", "output"]))),
        (1, move("remove_track", track=track)),
        (8, move("connect_track", track=track, to=to)),
        (9, move("set_send", track=track, to=to, gain_db=gain_db, pan=pan, tap=tap, effect=draw.randrange(3))),
        (1, move("remove_send", track=track, to=to)),
        (3, move("feed_output", track=track, to=draw.choice(PLACES[1:3] + PLACES[4:]))),
        (6, move("add_effect", track=track, kind=draw.choice(["limiter", "limiter", "gain"]), index=draw.randrange(3))),
        (1, move("plugin_bypass", track=track, index=draw.randrange(2))),
        (1, move("move_effect", track=track, index=0, to=2)),
        (2, move("set_parameter", track=track, index=draw.randrange(2), name="gain_db", value=gain_db)),
        (1, move("set_track_gain", track=track, value=gain_db)),
        (1, move("set_track_pan", track=track, value=pan)),
        (1, move("set_track", track=track, mono=draw.random() < 0.5, inverted=draw.random() < 0.5)),
        (1, move("set_track", track=track, delay_ms=draw.uniform(0, 5))),
        (1, move("set_track", track=track, input=draw.choice(PLACES))),
        (1, move("mute_track", track=track)),
        (1, move("undo")),
    ]
    weights, moves = zip(*weighted, strict=True)
    return draw.choices(moves, weights)[0]


def random_moves(seed, count):
    draw, state = random.Random(seed), mixer()
    while count:
        action, params = random_move(draw, state)
        state, outcome, _ = attempt(state, parse_action(action, params))
        if outcome == "applied":
            count -= 1
            yield action, params


@pytest.mark.parametrize("seed", range(24))
def test_a_random_graph_equals_the_reference(seed):
    """Odd seeds edit it while it plays, faster than its fades, and share the work with the worker_pool."""
    moves, live, block = list(random_moves(seed, 50)), seed % 2, [37, 128, 600][seed % 3]
    audio = np.random.default_rng(seed).normal(0, 0.002, (6000, 8)).astype(np.float32)
    desk = MixerRig(
        mixer() if live else mixer(*moves), lib.DP_SHARE_ALWAYS if live else lib.DP_SHARE_NEVER, block=block
    )
    if live:
        desk.play(audio, moves)
        desk.settle()
        desk.settle()
    np.testing.assert_allclose(desk.render(audio), reference_mix(desk.state, audio), atol=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_edits_while_it_plays_do_not_click(seed):
    moves = [*random_moves(seed, 60), move("mixer_toggle"), move("undo"), move("mixer_toggle"), move("panic_mute")]
    audio = np.tile(tone([0.25, 2][seed % 2], 110, level=0.005), 4)
    heard = MixerRig(mixer()).play(audio, moves)
    assert np.abs(heard).max() > 0.004
    assert click_db(heard, level=np.abs(heard).max()) < -45


def test_impulses_through_unequal_latencies_arrive_together():
    desk = MixerRig(
        mixer(
            move("add_track", input="3-4"),
            move("add_track", kind="effect"),
            move("add_track", input="5-6"),
            *[move("add_effect", track=3, kind="limiter")] * 3,
            *[move("add_effect", track=4, kind="limiter")] * 4,
            move("set_send", track=3, to=4, tap="after_effect", effect=0),
            move("set_send", track=1, to=4, tap="pre_chain"),
            move("feed_output", track=5, to="7-8"),
        )
    )
    impulses = np.zeros((2000, 8), np.float32)
    impulses[100] = 0.01
    heard = desk.render(impulses)
    assert desk.latency == 5 * 48
    assert set(np.nonzero(heard)[0]) == {100 + desk.latency}
    assert heard[100 + desk.latency] == pytest.approx([0.05, 0.05, 0, 0, 0, 0, 0.01, 0.01])


def test_a_connection_can_be_turned_around_in_one_step():
    groups = [move("add_track", kind="group")] * 2 + [move("connect_track", track=1, to=to) for to in (3, 4, MAIN)]
    scenes = [
        *(move("connect_track", track=3, to=4), move("save_scene", name="one way")),
        *(move("connect_track", track=3, to=4), move("connect_track", track=4, to=3)),
        move("set_track_gain", track=4, value=-6),
    ]
    desk = MixerRig(mixer(*groups, *scenes))
    heard = desk.play(np.tile(tone(0.3, 110, level=0.1), 4), [move("recall_scene", name="one way")])
    assert click_db(heard) < -50
    assert np.abs(heard[-2000:]).max() == pytest.approx(0.3, abs=0.001)
