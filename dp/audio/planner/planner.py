"""The whole program: source, line, Safety Guard, and a send for each way out."""

import math
from collections.abc import Callable, Mapping

from attrs import frozen

from dp.audio.core import Bus, Node, Op
from dp.audio.planner.hosted import Hosting
from dp.audio.planner.line import Line
from dp.audio.planner.pool import Pool
from dp.effects.built_in import db_to_gain
from dp.state.snapshot import RAW, SILENCE_DB, Level, Snapshot

GAIN_RAMP_S, MUTE_RAMP_S = 0.01, 0.005

Port = Callable[[Bus], list[Op]]


@frozen
class Wiring:
    """Where the audio comes from and goes to. The planner knows nothing of devices or files."""

    source: Port
    sinks: Mapping[str, Port]  # By name. They may come and go between plans.
    input_delay: Callable[[], int] = lambda: 0  # How many frames old the source's audio may be.


def _decibels(gain: float) -> float:
    return max(SILENCE_DB, round(20 * math.log10(gain), 1)) if gain > 0 else SILENCE_DB


def _level(meter: Node) -> Level:
    return Level(_decibels(meter.gauge(0)), _decibels(math.sqrt(meter.gauge(1))))


class Planner:
    """Keeps the nodes from one program to the next, so that effect state survives a swap."""

    def __init__(self, rate: int, wiring: Wiring, hosting: Hosting) -> None:
        self.pool = Pool(rate, hosting)
        self.line = Line(rate, self.pool)
        self._rate, self._wiring = rate, wiring
        self._voice, self._send = Bus(), Bus()
        self._channels, self._input_gain = Node("channels", rate), Node("gain", rate)
        self._guard, self._copy = Node("guard", rate), Node("copy", rate)
        self._input_meter, self._output_meter = Node("meter", rate), Node("meter", rate)
        self._volumes: dict[str, Node] = {}
        self._open: set[str] = set()
        self._waiting: set[str] = set()

    @property
    def changing(self) -> bool:
        """While true, plan again soon, even for the same snapshot: a fade has to be followed up."""
        return self.line.changing

    def plan(self, snapshot: Snapshot) -> list[Op]:
        voice, mode, guard = self._voice, snapshot.channel_mode, snapshot.guard
        self._volumes = {path: self._volumes.get(path) or Node("gain", self._rate) for path in self._wiring.sinks}
        raw = [path for path in self._wiring.sinks if path.startswith(RAW)]
        processed = [path for path in self._wiring.sinks if path not in raw]
        heard = snapshot.input_open and any(path in snapshot.sends for path in processed)

        self._drop_tails_for({path for path in processed if path in snapshot.sends and path != "spectrum"})

        def sends(paths: list[str]) -> list[Op]:
            return [op for path in paths for op in self._send_to(path, snapshot.sends.get(path, 0))]

        self.pool.hosting.options = snapshot.plugins
        self.pool.poll()
        ops = [
            *self._wiring.source(voice),
            self._channels.on(voice, centre_one_sided=mode != "stereo", fold_to_mono=mode == "mono"),
            self._input_gain.on(voice, gain=snapshot.input_gain, ramp=round(GAIN_RAMP_S * self._rate), hold=0),
            self._input_meter.on(voice),
            *sends(raw),
            *self.line.ops(voice, snapshot.chain, heard, self._wiring.input_delay()),
            self._guard.on(
                voice,
                ceiling=db_to_gain(guard.ceiling_db * guard.enabled),
                trim=db_to_gain(guard.headroom_db * guard.headroom_enabled),
            ),
            *sends(processed),
        ]
        self.pool.tidy(snapshot, self.line.chain.units)
        return ops

    def _drop_tails_for(self, open_paths: set[str]) -> None:
        """A path that opens while the chain has run for others must not get an echo of what it missed."""
        if (opened := open_paths - self._open) and self.line.running:
            self.line.chain.drop_tails()
            self._waiting |= opened
        self._open = open_paths

    def _send_to(self, path: str, volume: float) -> list[Op]:
        if not self.line.chain.has_old_tails:
            self._waiting.discard(path)
        volume *= path not in self._waiting
        ramp = round((GAIN_RAMP_S if volume else MUTE_RAMP_S) * self._rate)
        # What was said while this path was off may still be inside the chain.
        in_flight = self.line.chain.latency + self._wiring.input_delay()
        return [
            self._copy.on(self._send, self._voice),
            self._volumes[path].on(self._send, gain=volume, ramp=ramp, hold=in_flight),
            *([self._output_meter.on(self._send)] if path == "output" else []),
            *self._wiring.sinks[path](self._send),
        ]

    def levels(self) -> tuple[Level, Level]:
        return _level(self._input_meter), _level(self._output_meter)

    def guard_reduction_db(self) -> float:
        return abs(_decibels(self._guard.gauge()))
