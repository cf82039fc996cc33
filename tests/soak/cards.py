"""Sound cards that can run for hours: they count what they hear, and keep none of it."""

import numpy as np

from tests.support.jack import Card
from tests.support.sound import RATE
from tests.support.waiting import eventually


class CountingCard(Card):
    def __init__(self, server, name, playing):
        self.frames, self.sounding = 0, np.zeros(playing.shape[1] // 2, int)  # Blocks with sound, for each pair.
        self._server, self._name, self.playing = server, name, playing
        self.plug()

    def plug(self):
        super().__init__(self._server.connect(self._name), self.playing, self.playing.shape[1])

    def _process(self, frames):
        played = self.playing[np.arange(self.frames, self.frames + frames) % len(self.playing)]
        for channel, port in enumerate(self._captures):
            port.get_array()[:] = played[:, channel]
        for pair in {channel // 2 for channel, port in enumerate(self._playbacks) if port.get_array().any()}:
            self.sounding[pair] += 1
        self.frames += frames

    def wait(self, seconds):
        """In audio time, which a busy machine slows."""
        until = self.frames + seconds * RATE
        eventually(lambda: self.frames >= until, 60 + 10 * seconds)
