"""Key sounds: a board of lanes, and the buses that they are summed on, each with a limiter.

Panic closes the board, which fades out for good, so nothing from before it is heard afterwards.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from dp.audio.core import Bus, Node, Op
from dp.audio.planner.board import Board
from dp.audio.planner.hold import HoldUnit
from dp.audio.planner.hosted import Hosting
from dp.audio.planner.pool import Pool
from dp.audio.planner.summing_bus import SummingBus, Wire, fader_gains
from dp.audio.soundboard.queue import PressQueue
from dp.audio.soundboard.sounds import Sounds
from dp.effects.built_in import db_to_gain
from dp.state.soundboard import Lane

CEILING_DB = -1


class KeyRack:
    def __init__(self, rate: int, queue: str, hosting: Hosting) -> None:
        self.rate, self.queue = rate, PressQueue(queue)
        self.paused = False  # While the devices are opened again, closed outputs do not close the board.
        self.inserts: dict[int, list[HoldUnit]] = {}  # Hold effects that go at the end of a track's chain.
        self._pool = Pool(rate, hosting)  # Its own, because the rack can outlive a planner.
        self._sounds = Sounds(rate, hosting.tell, hosting.wake, hosting.offline)
        self._lanes: Sequence[Lane] = ()
        self._boards: list[Board] = []  # The newest is last. Older ones are fading out.
        self._buses: dict[int, tuple[SummingBus, Node]] = {}

    @property
    def changing(self) -> bool:
        return any(board.changing for board in self._boards) or any(mix.changing for mix, _ in self._buses.values())

    @property
    def idle(self) -> bool:
        return not self._boards and not self.changing

    @property
    def outputs(self) -> dict[int, Bus]:
        """Returns the lanes' outputs, keyed by the id of their mixer bus, or by 0 with no mixer."""
        return {id: mix.bus for id, (mix, _) in self._buses.items()}

    def readings(self) -> dict[str, Any]:
        if not self._boards:
            return {}
        board = self._boards[-1]
        depths = {name: unit.hold.unit.depth for name, unit in board.units.items() if unit.hold}
        return {"voices": board.voices, "hold_depths": tuple(depths.get(lane.name, 0.0) for lane in self._lanes)}

    def ops(self, lanes: Sequence[Lane], heard: bool) -> list[Op]:
        self._follow(lanes, heard)
        wires: dict[int, dict[Hashable, Wire]] = defaultdict(dict)
        on_buses, self.inserts = defaultdict(list), {}
        for board in self._boards:
            for unit in board.units.values():
                if (lane := unit.lane).sound:
                    wires[lane.bus][unit.bus] = Wire(unit.bus, lane.name, fader_gains(lane.gain_db, lane.pan))
            for hold, place in board.holds():
                if place.bus is not None:
                    on_buses[place.bus].append(hold)
                elif place.track is not None:
                    self.inserts.setdefault(place.track, []).append(hold)
        for id in wires.keys() - self._buses.keys():
            self._buses[id] = SummingBus(self.rate), Node("limiter", self.rate)
        ops = [op for board in self._boards for op in board.ops()]
        for id, (mix, limiter) in self._buses.items():
            mix.forget_faded()
            ops += [*mix.ops(wires[id]), *(hold.op(mix.bus) for hold in on_buses[id])]
            ops.append(limiter.on(mix.bus, gain=1, ceiling=db_to_gain(CEILING_DB)))
        return ops

    def _follow(self, lanes: Sequence[Lane], heard: bool) -> None:
        self._lanes, sounds = lanes, self._sounds.of(lanes)
        self._boards = [board for board in self._boards if not (board.closed and board.settled)]
        playing = next((board for board in self._boards if not board.closed), None)
        if heard and lanes:
            if not playing:
                self._boards.append(playing := Board(self.rate, self._pool, self.queue))
            playing.follow(lanes, sounds)
        elif playing and not self.paused:
            playing.close()
        self._pool.drop_cached()
