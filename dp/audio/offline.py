"""Runs the live program with no device, as fast as it will go."""

import contextlib
import functools
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np
from attrs import evolve

from dp.audio.core import Core
from dp.audio.files import Audio
from dp.audio.inputs.tracks import TrackInputs
from dp.audio.planner import Hosting, Planner, Port, Wiring
from dp.audio.ports import device_port, port
from dp.audio.soundboard.queue import CONTROL
from dp.state.event import Event
from dp.state.events.presses import Press
from dp.state.mixer import channels_in
from dp.state.outputs import MAIN_OUTPUT
from dp.state.snapshot import Snapshot

SETTLE_S = 0.015


class Renderer(contextlib.AbstractContextManager["Renderer"]):
    def __init__(
        self,
        rate: int,
        snapshot: Snapshot,
        block: int = 1024,
        first_frame: int = 0,
        tell: Callable[[Event], None] = lambda _: None,
        channels: int = 2,
        speakers: bool = False,
    ) -> None:
        """With `speakers`, the audio given to `render` has two more channels: what the loudspeakers played."""
        self.core = Core(rate, channels + 2 * speakers, channels, first_frame)
        self.sinks = sinks = {MAIN_OUTPUT: device_port("playback", rate, (1, 2))}
        inputs = TrackInputs(self.core, self._track_input, tell)
        pair_out = functools.cache(lambda first: device_port("playback", rate, (first, first + 1)))
        wiring = Wiring(device_port("capture", rate, (1, 2)), sinks, inputs, pair_out)
        if speakers:
            wiring = evolve(wiring, speakers=device_port("capture", rate, (channels + 1, channels + 2)))
        self.planner = Planner(rate, wiring, Hosting(tell, offline=True))
        self._block = block
        self.follow(snapshot)
        # Run the opening fades on silence, or they would fade in the start of the file.
        self.render(np.zeros((round(SETTLE_S * rate), self.core.inputs), np.float32))

    @property
    def latency(self) -> int:
        return self.planner.latency

    def follow(self, snapshot: Snapshot) -> None:
        """Applies a snapshot.

        Rendering pauses while plugins load, so the result does not depend on how long they take.
        """
        self._snapshot = snapshot = evolve(snapshot, plugins=evolve(snapshot.plugins, preload_mb=0), press_queue="")
        self.core.submit(self.planner.plan(snapshot))
        while not self.planner.pool.all_ready:
            while not self.planner.pool.all_ready:
                time.sleep(0.002)
                self.planner.pool.poll()
            self.core.submit(self.planner.plan(snapshot))

    def press(self, press: Press) -> None:
        if self.planner.key_rack:
            self.planner.key_rack.queue.push(CONTROL, *press)

    def _track_input(self, name: str) -> Port:
        """Offline, device channels map to the input file's channels, and any other input is silent."""
        channels = channels_in(name)
        return device_port("capture", self.core.rate, channels) if channels else port("copy", self.core.rate)

    def __exit__(self, *_: object) -> None:
        self.planner.pool.close()

    def render(self, audio: Audio) -> Audio:
        """Returns as many frames as it is given, late by `latency`."""
        source = np.ascontiguousarray(audio, np.float32)
        result = np.empty((len(source), self.core.outputs), np.float32)
        for start in range(0, len(source), self._block):
            if self.planner.changing or self.planner.pool.poll():
                self.follow(self._snapshot)
            part = slice(start, start + self._block)
            self.core.process(source[part], result[part], len(source[part]))
        return result

    def aligned(self, pieces: Iterable[Audio], later: Iterable[tuple[float, Snapshot | Press]] = ()) -> Iterator[Audio]:
        """Renders a stream so that the result has its length and lines up with it.

        `later` holds snapshots and presses, each with its time in seconds. Only the latency at the start is removed.
        """
        latency = surplus = self.latency
        changes = ((round(seconds * self.core.rate), what) for seconds, what in later)
        change, position = next(changes, None), 0
        for piece in chain(pieces, [np.zeros((latency, self.core.inputs), np.float32)]):
            while len(piece):
                while change and change[0] <= position:
                    self.press(change[1]) if isinstance(change[1], Press) else self.follow(change[1])
                    change = next(changes, None)
                frames = min(len(piece), change[0] - position) if change else len(piece)
                yield self.render(piece[:frames])[surplus:]
                piece, position, surplus = piece[frames:], position + frames, max(0, surplus - frames)
