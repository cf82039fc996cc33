"""Mixers to test with."""

import numpy as np

from dp.audio.core import lib
from tests.support.rack import Rack, after, with_effects

MAIN = 2


def mixer(*moves):
    """A mixer that is switched on, whose microphone is a wire, after `moves`."""
    state = after(with_effects(), "set_channel_mode", mode="stereo")
    for action, params in [("mixer_toggle", {}), *moves]:
        state = after(state, action, **params)
    return state


def move(action, /, **params):
    return action, params


def large_mixer(tracks, buses=8):
    """Stereo tracks with every band of the EQ in use and a compressor, through groups into the main bus."""
    moves = [move("add_track", kind="group") for _ in range(buses)]
    for n in range(tracks):
        track, pair = 3 + buses + n, 2 * (n % 4) + 1
        moves += [
            move("add_track", input=f"{pair}-{pair + 1}", connected=False),
            move("connect_track", track=track, to=3 + n % buses),
            move("set_track_gain", track=track, value=-20),
            move("add_effect", track=track, kind="eq"),
            move("add_effect", track=track, kind="compressor"),
        ]
        bands = ("low", "peak1", "peak2", "peak3", "peak4", "high")
        moves += [move("set_parameter", track=track, index=0, name=f"{band}_db", value=2) for band in bands]
    return mixer(*moves)


class MixerRig(Rack):
    """Eight channels in and out, with the opening fades over."""

    def __init__(self, state, sharing=lib.DP_SHARE_NEVER, **options):
        super().__init__(state, channels=8, **options)
        if self.planner.mixer:
            self.planner.mixer.stages.sharing = sharing
            self.act("xrun_reset")
        self.settle()

    def settle(self):
        for _ in range(500):
            delays = round(48 * sum(track.delay_ms for track in self.state.setup.mixer.tracks))
            changing = self.planner.changing
            self.render(np.zeros((self.latency + delays + 1000, 8), np.float32))
            if not changing:
                return
        raise AssertionError("it never settles")
