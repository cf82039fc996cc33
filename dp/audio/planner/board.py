"""The lanes that one sampler plays. They are edited while they play, so no edit loses a press or a held effect.

What an edit replaces (a sound, a hold effect, a whole lane) is retired: it stays in the program until it has faded.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from attrs import evolve

from dp.audio.core import Bus, Node, Op, ffi
from dp.audio.planner.chain import Chain
from dp.audio.planner.hold import HoldUnit
from dp.audio.planner.pool import Pool
from dp.audio.soundboard.queue import PressQueue
from dp.state.effect import Effect
from dp.state.mixer import MICROPHONE
from dp.state.soundboard import MOST_LANE_EFFECTS, Lane, lane_id

VOICES, SETTLED_EDITION = range(2)  # The sampler's gauges.
_serials = itertools.count(1)


class Place(NamedTuple):
    """Where a hold effect acts: on a lane's own bus, on a bus of key sounds, or at the end of a track's chain."""

    lane: Bus | None = None
    bus: int | None = None
    track: int | None = None


class PlacedHold(NamedTuple):
    unit: HoldUnit
    place: Place


class LaneUnit:
    def __init__(self, lane: Lane, audio: Any, rate: int, pool: Pool) -> None:
        self.lane, self.former_name = lane, lane.name
        self.bus, self.key, self.chain = Bus(), ffi.new("dp_key*"), Chain(rate, pool)
        self.audio, self.serial = audio, next(_serials)
        self.hold: PlacedHold | None = None
        self._rate, self._last_effect_id = rate, -MOST_LANE_EFFECTS * self.serial
        self.chain.restart(self.effects())

    def effects(self) -> list[Effect]:
        """Returns the lane's active effects, with ids that stay the same as effects of other kinds come and go.

        The ids are negative, so that they cannot clash with any in the state.
        """
        seen, effects = Counter[str](), []
        for effect in self.lane.effects:
            if not effect.bypassed:
                effects.append(Effect(effect.kind, self._last_effect_id - seen[effect.kind], values=effect.values))
            seen[effect.kind] += 1
        return effects

    def row(self, retired: bool = False) -> dict[str, Any]:
        """Returns the fields of this lane's dp_lane, for the sampler."""
        row = {
            "bus": self.bus.pointer,
            "key": self.key,
            "tail": round(self.lane.tail_ms * self._rate / 1000) * self.lane.stop_on_release,
            "id": lane_id(self.lane.name),
            "former_id": lane_id(self.former_name),
            "serial": self.serial,
            "retired": retired,
        }
        if self.audio is not None:
            left, right = (ffi.from_buffer("float[]", side) for side in self.audio)
            row |= {"left": left, "right": right, "frames": len(left)}
        return row


def _is_renamed(old: Lane, new: Lane) -> bool:
    return evolve(old, name=new.name, hold=None) == evolve(new, hold=None)


class Board:
    def __init__(self, rate: int, pool: Pool, queue: PressQueue) -> None:
        self.units: dict[str, LaneUnit] = {}
        self.closed = False
        self._rate, self._pool, self._queue = rate, pool, queue
        self._sampler, self._no_bus = Node("sampler", rate), Bus()
        self._edition = 0
        self._retired_rows: list[dict[str, Any]] = []
        self._retired_holds: list[PlacedHold] = []
        self._retired_units: list[LaneUnit] = []
        self._retiring = False
        self._followed: tuple[Sequence[Lane], object] = (), None
        self._sampler_op: Op | None = None

    @property
    def changing(self) -> bool:
        return self._retiring or any(unit.chain.changing for unit in self.units.values())

    @property
    def settled(self) -> bool:
        """Whether everything that was retired has faded."""
        return self._sampler.gauge(SETTLED_EDITION) == self._edition

    @property
    def voices(self) -> int:
        return round(self._sampler.gauge(VOICES))

    def holds(self) -> Iterator[PlacedHold]:
        yield from self._retired_holds
        yield from (unit.hold for unit in self.units.values() if unit.hold)

    def follow(self, lanes: Sequence[Lane], sounds: Mapping[str, Any] | None) -> None:
        """Applies `lanes`. While `sounds` is None (still loading), lanes keep their old sound and new lanes wait."""
        if self._retiring and self.settled:
            self._retired_rows, self._retired_holds, self._retired_units = [], [], []
            self._retiring, self._sampler_op = False, None
        if lanes != self._followed[0] or sounds is not self._followed[1]:
            self._followed, self._sampler_op = (lanes, sounds), None
            self._follow_lanes(lanes, sounds)
            for unit in self.units.values():
                self._follow_hold(unit)
        for unit in self.units.values():
            if unit.lane.effects or unit.chain.units or unit.chain.changing:
                unit.chain.follow(unit.effects())

    def close(self) -> None:
        self.closed = True
        self.follow((), None)
        self._begin_edition()

    def ops(self) -> list[Op]:
        """Returns the operations that fill each lane's bus: the sampler, then the lanes' effects and hold effects."""
        if not self._sampler_op:
            rows = [*(unit.row() for unit in self.units.values()), *self._retired_rows]
            args = {"lanes": ffi.new("dp_lane[]", rows), "count": len(rows), "edition": self._edition}
            op = self._sampler.on(self._no_bus, presses=self._queue, closed=self.closed, **args)
            self._sampler_op = op._replace(keep_alive=(op.keep_alive, rows))
        units = (*self.units.values(), *self._retired_units)
        return [
            self._sampler_op,
            *(op for unit in units for op in unit.chain.ops(unit.bus, 0, {})),
            *(hold.op(place.lane) for hold, place in self.holds() if place.lane),
        ]

    def _follow_lanes(self, lanes: Sequence[Lane], sounds: Mapping[str, Any] | None) -> None:
        before, self.units, names = self.units, {}, {lane.name for lane in lanes}
        leaving = [unit for name, unit in before.items() if name not in names]
        for lane in lanes:
            unit = before.get(lane.name) or next((each for each in leaving if _is_renamed(each.lane, lane)), None)
            if unit in leaving:
                leaving.remove(unit)
                unit.former_name = unit.lane.name
            audio = sounds.get(lane.sound) if sounds is not None else unit.audio if unit else None
            if unit and unit.audio is not audio:
                self._retire_sound(unit)
                unit.audio, unit.serial = audio, next(_serials)
            if unit or sounds is not None or not lane.sound:
                self.units[lane.name] = unit = unit or LaneUnit(lane, audio, self._rate, self._pool)
                unit.lane = lane
        for unit in leaving:
            self._retire_sound(unit)
            self._retire_hold(unit)
            self._retired_units.append(unit)

    def _follow_hold(self, unit: LaneUnit) -> None:
        if not (hold := unit.lane.hold):
            self._retire_hold(unit)
            return
        place = {
            "lane": Place(lane=self.units.get(hold.lane, unit).bus),
            "bus": Place(bus=unit.lane.bus),
            "microphone": Place(track=MICROPHONE),
            "track": Place(track=hold.track),
        }[hold.on]
        if unit.hold and (unit.hold.unit.hold.effect, unit.hold.place) == (hold.effect, place):
            unit.hold.unit.update(hold)
        else:
            self._retire_hold(unit)
            unit.hold = PlacedHold(HoldUnit(hold, unit.key, self._rate), place)

    def _retire_sound(self, unit: LaneUnit) -> None:
        self._retired_rows.append(unit.row(retired=True))
        self._begin_edition()

    def _retire_hold(self, unit: LaneUnit) -> None:
        if unit.hold:
            unit.hold.unit.closed = True
            self._retired_holds.append(unit.hold)
            unit.hold = None
            self._begin_edition()

    def _begin_edition(self) -> None:
        self._edition += 1
        self._retiring, self._sampler_op = True, None
