"""Key sounds to test with."""

import numpy as np
import soundfile

from dp.state.event import parse_action
from dp.state.events.presses import presses_in
from tests.support.rack import Rack, after, with_effects
from tests.support.sound import RATE, silence

LATENCY = 48  # Of the bus's limiter.


def with_lanes(*lanes, state=None):
    """Each is a lane's fields. They are named 0, 1 and so on."""
    profile = {"name": "Test", "lanes": [{"name": str(number), **lane} for number, lane in enumerate(lanes)]}
    return after(after(state or with_effects(), "import_profile", profile=profile), "keys_toggle", enabled=True)


def sound_file(folder, audio, rate=RATE, name="sound.wav"):
    soundfile.write(folder / name, audio, rate, "FLOAT" if name.endswith("wav") else None)
    return str(folder / name)


class Pads(Rack):
    def do(self, action, /, **params):
        self.act(action, **params)
        for press in presses_in(parse_action(action, params), self.state):
            self.press(press)

    def tap(self, lane, down=None):
        self.do("press_lane", lane=str(lane), down=down)

    def hear(self, seconds):
        return self.render(silence(seconds, self.core.rate))


def steady(seconds, level=0.2):
    return np.full((round(seconds * RATE), 2), level, np.float32)
