"""Run by test_realtime.py on a sanitized core: every effect, the mixer and key sounds, at odd rates and sizes."""

import random

import numpy as np

from dp.audio.core import Ring, lib, library_path
from dp.audio.offline import Renderer
from dp.effects.catalogue import BUILT_INS, CATALOGUE
from dp.effects.noise_removal import DEEP_FILTER
from dp.state.events.presses import presses_in
from dp.state.reducer import attempt
from dp.state.snapshot import snapshot
from dp.state.soundboard import HOLD_PRESETS
from tests.audio.hostile_memory import listen_to_a_spoilt_ring, spoil_the_presses
from tests.fuzz.actions import random_action
from tests.fuzz.show import busy_state, move, state_after
from tests.support.length import quick_or_full
from tests.support.models import with_deep_filter

# Rate and block.
STREAMS = [
    (8000, 7),
    (47999, 513),
    (192000, 4096),
    *quick_or_full([], [(8000, 1), (11025, 257), (44100, 100), (48000, 64)]),
]
noise, chance = np.random.default_rng(0), random.Random(0)


class Player:
    def __init__(self, state, rate, block):
        self.state, self.renderer = state, Renderer(rate, snapshot(state), block, first_frame=2**32 - 1000)

    def act(self, action, /, **params):
        self.play(self.edit(action, **params))

    def edit(self, action, /, **params):
        self.state = state_after([parsed := move(action, **params)], self.state)
        return parsed

    def play(self, action=None):
        self.renderer.follow(snapshot(self.state))
        for press in presses_in(action, self.state) if action else ():
            self.renderer.press(press)
        audio = noise.normal(0, noise.choice([1e-4, 0.1, 3]), (self.renderer.core.rate // 50, 2)).astype(np.float32)
        audio[noise.integers(len(audio))] = noise.choice([np.nan, np.inf, 1e38])
        assert np.abs(self.renderer.render(audio)).max() <= 1


def effects(player):
    for action in ("master_bypass", "panic_mute", "panic_mute", "master_bypass"):
        player.act(action)
    player.act("move_effect", index=0, to=2)
    player.act("switch_preset_slot", slot=0)
    for kind in BUILT_INS:
        player.act("add_effect", kind=kind, index=0)
        for value in (0, 1):
            for parameter in range(len(CATALOGUE[kind].parameters)):
                player.edit("set_plugin_parameter", index=0, parameter=parameter, value=value)
                if quick_or_full(False, True):
                    player.play()
            player.play()
        player.act("remove_effect", index=0)


def deep_filter(player):
    for delay in range(3):
        player.act("set_parameter", index=1, name="delay", value=delay)
        for _ in range(3):
            player.play()
    assert player.renderer.planner.units[1].readings()["model"] == DEEP_FILTER


def mixer_and_keys(player):
    player.renderer.planner.mixer.stages.sharing = lib.DP_SHARE_ALWAYS
    for preset in HOLD_PRESETS:
        player.act("set_hold", lane="Kick", preset=preset)
        for down in (True, False):
            player.act("press_lane", lane="Kick", down=down)
        for _ in range(quick_or_full(1, 10)):
            spoil_the_presses(player.renderer, chance)
            player.play()
    for _ in range(quick_or_full(25, 300)):
        player.state, outcome, _ = attempt(player.state, action := random_action(player.state, chance))
        if outcome == "applied":
            player.play(action)


for rate, block in STREAMS:
    effects(Player(state_after([]), rate, block))
for rate, block in quick_or_full([(11025, 257)], STREAMS):
    mixer_and_keys(Player(busy_state(), rate, block))
for rate, block in quick_or_full([(44100, 100)], STREAMS):
    deep_filter(Player(with_deep_filter(state_after([])), rate, block))
assert {listen_to_a_spoilt_ring(chance) for _ in range(quick_or_full(40, 2000))} == {True, False}

ring = Ring(48000, 64, first_frame=2**32 - 10)
for frames in (1, 63, 64, 200):
    ring.push(np.zeros((frames, 2), np.float32))
    assert len(ring.pull(500)) == 8 * frames
print(library_path())
