"""The native core as Python objects. Holding an object keeps its native memory alive."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import dp.audio
from dp.audio._ffi import ffi

__all__ = ["Branches", "Bus", "Core", "Node", "Op", "Ring", "Statistics", "ffi", "lib"]


def library_path() -> Path:
    if override := os.environ.get("DP_CORE_LIBRARY"):
        return Path(override)
    name = "dp_core" + {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    # An editable install spreads the package over two folders.
    return next(path for folder in dp.audio.__path__ if (path := Path(folder, name)).exists())


lib: Any = ffi.dlopen(str(library_path()))


class Bus:
    """A stereo buffer that operations work on."""

    def __init__(self) -> None:
        self.pointer = ffi.new("dp_bus*")


class Op(NamedTuple):
    node: "Node"
    args: Any
    row: tuple[Any, ...]  # A dp_op.
    keep_alive: object


def _table(ops: Sequence[Op]) -> Any:
    return ffi.new("dp_op[]", [op.row for op in ops])


class Branches:
    """Sub-programs that a `parallel` node may run on separate threads."""

    def __init__(self, branches: Sequence[Sequence[Op]]) -> None:
        self._kept = [(_table(ops), ops) for ops in branches]
        self.pointer = ffi.new("dp_program[]", [(table, len(ops)) for table, ops in self._kept])


class Node:
    """A processor whose state outlives any one program."""

    def __init__(self, kind: str, rate: int, keep_alive: object = None) -> None:
        self.kind, self._keep_alive = kind, keep_alive
        self.pointer = ffi.gc(getattr(lib, f"dp_{kind}_new")(rate), lib.dp_node_free)
        self.latency: int = lib.dp_node_latency(self.pointer)
        self._generation = 0

    def on(self, bus: Bus, other: Bus | None = None, **args: Any) -> Op:
        """Returns an operation that runs this node on `bus`.

        `args` fill its C structure, and an object with a `pointer` is passed as that pointer.
        """
        fields = {name: getattr(value, "pointer", value) for name, value in args.items()}
        packed = ffi.new(f"dp_{self.kind}_args*", fields) if args else ffi.NULL
        row = self.pointer, packed, bus.pointer, other.pointer if other else ffi.NULL, self._generation
        return Op(self, packed, row, (bus, other, args))

    def restart(self) -> None:
        """Makes the node drop its stored audio, from the next program on."""
        self._generation += 1

    def gauge(self, index: int = 0) -> float:
        return float(lib.dp_node_gauge(self.pointer, index))


class Ring:
    """Stereo audio on its way between two threads, or two processes if `memory` is shared."""

    def __init__(self, rate: int, capacity: int, memory: Any = None, first_frame: int = 0) -> None:
        self.rate, self.capacity = rate, capacity
        self.memory = ffi.from_buffer(bytearray(self.size(capacity)) if memory is None else memory)
        self.pointer = lib.dp_ring_init(self.memory, rate, capacity, first_frame)
        self._lost = ffi.new("uint64_t*")
        self._cadence: Any = None

    @staticmethod
    def size(capacity: int) -> int:
        return int(lib.dp_ring_bytes(capacity))

    @property
    def unread(self) -> int:
        return int(lib.dp_ring_unread(self.pointer))

    @property
    def lost(self) -> int:
        """Frames that were overwritten before they were pulled, and came out as silence."""
        return int(self._lost[0])

    def push(self, interleaved: Any) -> None:
        samples = ffi.from_buffer("float[]", interleaved)
        lib.dp_ring_push(self.pointer, samples, len(samples) // 2)

    def push_timed(self, interleaved: Any, now: float | None = None) -> None:
        """Pushes frames and stamps their time, so that listeners can allow for this writer's bursts."""
        self._cadence = self._cadence or ffi.gc(lib.dp_cadence_new(self.rate), lib.dp_cadence_free)
        samples, now = ffi.from_buffer("float[]", interleaved), lib.dp_seconds_now() if now is None else now
        lib.dp_cadence_push(self._cadence, self.pointer, samples, len(samples) // 2, now)

    def close(self) -> None:
        lib.dp_ring_close(self.pointer, self.capacity)

    def skip(self) -> None:
        """Discards the unread frames."""
        lib.dp_ring_skip(self.pointer)

    def pull(self, most: int) -> bytes:
        samples = ffi.new("float[]", 2 * most)
        frames = lib.dp_ring_pull(self.pointer, samples, most, self._lost)
        return bytes(ffi.buffer(samples, 8 * frames))


class Statistics(NamedTuple):
    frames: int
    busy_ns: int
    xruns: int
    serial: int
    block: int
    realtime: bool


class Core:
    def __init__(self, rate: int, inputs: int, outputs: int, first_frame: int = 0) -> None:
        self.rate, self.inputs, self.outputs = rate, inputs, outputs
        self.pointer = ffi.gc(lib.dp_core_new(rate, inputs, outputs, first_frame), lib.dp_core_free)
        self._serial = 0
        self._programs: dict[int, object] = {}

    def submit(self, ops: Sequence[Op]) -> None:
        """Submits `ops` as a program, which starts with the next callback."""
        self._serial += 1
        table = _table(ops)
        program = ffi.new("dp_program*", (table, len(ops), self._serial))
        self._programs[self._serial] = (program, table, ops)
        if skipped := lib.dp_core_submit(self.pointer, program):
            del self._programs[skipped.serial]
        self.release_played()

    def release_played(self) -> None:
        playing = self.statistics().serial
        self._programs = {serial: kept for serial, kept in self._programs.items() if serial >= playing}

    @property
    def up_to_date(self) -> bool:
        """Whether the audio thread is playing the latest program, and so no longer uses any earlier one."""
        return self.statistics().serial == self._serial

    def statistics(self) -> Statistics:
        raw = lib.dp_core_statistics(self.pointer)
        return Statistics(raw.frames, raw.busy_ns, raw.xruns, raw.serial, raw.block, bool(raw.realtime))

    def process(self, source: Any, sink: Any, frames: int, now: float = 0.0) -> None:
        """Runs one callback here and now, on buffers of interleaved float32."""
        samples_in, samples_out = ffi.from_buffer("float[]", source), ffi.from_buffer("float[]", sink, True)
        if len(samples_in) < frames * self.inputs or len(samples_out) < frames * self.outputs:
            raise ValueError(f"the buffers are shorter than {frames} frames")
        lib.dp_core_process(self.pointer, samples_in, samples_out, frames, now)

    def start_clock(self, block: int) -> None:
        lib.dp_core_start_clock(self.pointer, block)

    def stop_clock(self) -> None:
        lib.dp_core_stop_clock(self.pointer)
