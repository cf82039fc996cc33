"""A state with some of everything in it, and what any state must be able to do."""

import functools

import numpy as np

from dp.effects.catalogue import CATALOGUE
from dp.io.formats.directpipe.backup import write_backup
from dp.io.formats.jsontext import compact, parse
from dp.state.codec import dump, load
from dp.state.event import parse_action
from dp.state.events.settings import initial_state
from dp.state.model import Settings
from dp.state.reducer import attempt
from dp.state.snapshot import snapshot


def move(action, /, **params):
    return parse_action(action, params)


MOVES = [
    move("switch_preset_slot", slot=0),
    move("mixer_toggle"),
    move("add_effect", kind="filter"),
    move("set_parameter", index=0, name="high_pass_hz", value=90),
    move("add_track", kind="group"),
    move("add_track", input="1-2"),
    move("add_effect", track=4, kind="compressor"),
    move("set_parameter", track=4, index=0, name="ratio", value=3),
    move("set_send", track=4, to=3, tap="after_effect", effect=0),
    move("duck_track", track=4, by=1),
    move("set_track", track=3, name="Café", delay_ms=2),
    move("save_scene", name="Talk"),
    move("solo_track", track=4),
    move("bind_midi", binding={"message": "cc", "number": 7, "action": "master_bypass"}),
    move("copy_profile", name="Mine"),
    move("keys_toggle", enabled=True),
]
NOISE = np.random.default_rng(0).normal(0, 0.3, (256, 2)).astype(np.float32)


def state_after(moves, state=None):
    """Not tests.support.rack's, whose import of SciPy takes seconds under a sanitizer."""
    state = state or initial_state(CATALOGUE, Settings())
    for action in moves:
        state, outcome, reason = attempt(state, action)
        assert outcome == "applied", reason
    return state


@functools.cache
def busy_state():
    return state_after(MOVES)


def assert_it_plays(state, renderer):
    renderer.follow(snapshot(state))
    assert np.abs(renderer.render(NOISE)).max() <= 1


def assert_it_can_be_kept(state):
    """What dp accepts and then cannot read back would cost the user all settings at the next start."""
    assert load(parse(compact(dump(state.settings))), Settings) == state.settings
    assert parse(compact(write_backup(state.settings, full=True)))["type"] == "full"
