"""Key sounds: sampler, a bus for each lane, hold effects, and limited buses.

A change to what the lanes play makes a new board, while the old one fades out. So does panic.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from attrs import evolve

from dp.audio.core import Bus, Node, Op, ffi
from dp.audio.planner.hold import HoldUnit
from dp.audio.planner.hosted import Hosting
from dp.audio.planner.summing_bus import SummingBus, Wire, fader_gains
from dp.audio.soundboard.queue import PressQueue
from dp.audio.soundboard.sounds import Sounds
from dp.effects.built_in import db_to_gain
from dp.state.mixer import MICROPHONE
from dp.state.soundboard import Lane

CEILING_DB = -1
VOICES, FADED_OUT = range(2)


def _essence(lanes: Sequence[Lane]) -> list[Lane]:
    """Without what can change while a board plays."""
    return [evolve(lane, key="", note=-1, gain_db=0, pan=0) for lane in lanes]


class _Board:
    def __init__(self, rate: int, lanes: Sequence[Lane], sounds: Mapping[str, Any], queue: PressQueue) -> None:
        self.lanes, self.sampler, self.closed = lanes, Node("sampler", rate), False
        self.buses, keys = [Bus() for _ in lanes], [ffi.new("dp_key*") for _ in lanes]
        self.holds = [HoldUnit(n.hold, key, rate) if n.hold else None for n, key in zip(lanes, keys, strict=True)]
        rows = []
        for lane, bus, key in zip(lanes, self.buses, keys, strict=True):
            tail = round(lane.tail_ms * rate / 1000) * lane.stop_on_release
            rows.append({"bus": bus.pointer, "key": key, "tail": tail})
            if (audio := sounds.get(lane.sound)) is not None:
                left, right = (ffi.from_buffer("float[]", side) for side in audio)
                rows[-1] |= {"left": left, "right": right, "frames": len(left)}
        self._rows, self._table, self._queue = rows, ffi.new("dp_lane[]", rows), queue

    def close(self) -> None:
        self.closed = True
        for hold in filter(None, self.holds):
            hold.closed = True

    def ops(self) -> list[Op]:
        """Fills the lanes' buses."""
        args = {"presses": self._queue, "lanes": self._table, "count": len(self.lanes), "closed": self.closed}
        buses = {lane.name: bus for lane, bus in zip(self.lanes, self.buses, strict=True)}
        return [
            self.sampler.on(self.buses[0], **args)._replace(keep_alive=self),
            *(
                unit.op(buses.get(lane.hold.lane, buses[lane.name]))
                for lane, unit in zip(self.lanes, self.holds, strict=True)
                if lane.hold and unit and lane.hold.on == "lane"
            ),
        ]


class KeyRack:
    def __init__(self, rate: int, queue: str, hosting: Hosting) -> None:
        self.queue = PressQueue(queue)
        self.inserts: dict[int, list[HoldUnit]] = {}  # Hold effects that go at the end of a track's chain.
        self._rate, self._sounds = rate, Sounds(rate, hosting.tell, hosting.wake, hosting.offline)
        self._boards: list[_Board] = []  # The last plays, unless it is closed.
        self._buses: dict[int, tuple[SummingBus, Node]] = {}

    @property
    def changing(self) -> bool:
        return any(board.closed for board in self._boards) or any(mix.changing for mix, _ in self._buses.values())

    @property
    def idle(self) -> bool:
        return not self._boards and not self.changing

    @property
    def outputs(self) -> dict[int, Bus]:
        """By the mixer's bus that each goes to, or 0 with no mixer."""
        return {id: mix.bus for id, (mix, _) in self._buses.items()}

    def readings(self) -> dict[str, Any]:
        if not self._boards:
            return {}
        board = self._boards[-1]
        depths = tuple(hold.depth if hold else 0.0 for hold in board.holds)
        return {"voices": round(board.sampler.gauge(VOICES)), "hold_depths": depths}

    def ops(self, lanes: Sequence[Lane], heard: bool) -> list[Op]:
        self._follow(lanes, heard)
        wires: dict[int, dict[Hashable, Wire]] = defaultdict(dict)
        on_buses, self.inserts = defaultdict(list), {}
        for board in self._boards:
            for lane, bus, unit in zip(board.lanes, board.buses, board.holds, strict=True):
                if lane.sound:
                    wires[lane.bus][bus] = Wire(bus, lane.name, fader_gains(lane.gain_db, lane.pan))
                if unit and lane.hold and lane.hold.on == "bus":
                    on_buses[lane.bus].append(unit)
                elif unit and lane.hold and lane.hold.on != "lane":
                    track = lane.hold.track if lane.hold.on == "track" else MICROPHONE
                    self.inserts.setdefault(track, []).append(unit)
        for id in wires.keys() - self._buses.keys():
            self._buses[id] = SummingBus(self._rate), Node("limiter", self._rate)
        ops = [op for board in self._boards for op in board.ops()]
        for id, (mix, limiter) in self._buses.items():
            mix.forget_faded()
            ops += [*mix.ops(wires[id]), *(unit.op(mix.bus) for unit in on_buses[id])]
            ops.append(limiter.on(mix.bus, gain=1, ceiling=db_to_gain(CEILING_DB)))
        return ops

    def _follow(self, lanes: Sequence[Lane], heard: bool) -> None:
        self._boards = [board for board in self._boards if not board.sampler.gauge(FADED_OUT)]
        playing = next((board for board in self._boards if not board.closed), None)
        sounds = self._sounds.of(lanes)
        if playing and heard and _essence(playing.lanes) == _essence(lanes):
            playing.lanes = lanes
            return
        if playing:
            playing.close()
        if heard and lanes and sounds is not None:
            self._boards.append(_Board(self._rate, lanes, sounds, self.queue))
