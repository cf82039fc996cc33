"""Shared memory that another process has spoilt. Part of sanitized_run.py."""

import struct

import numpy as np

from dp.audio.core import Bus, Core, Node, Ring, ffi, lib
from dp.audio.ports import Listener, device_port
from dp.state.soundboard import lane_id

COUNTS = [0, 1, 2, 3, 512, 1024, 1025, 2048, 4096, 7999, 8000, 384000, 2**31, 2**32 - 1]
POSITIONS = [0, 1, 2**32, 2**53, 2**63 - 1, 2**63, 2**64 - 100, 2**64 - 1]
TIMES = [0.0, -1e9, 1e9, 1e308, -1e308, np.inf, -np.inf, np.nan]
# Offset, format and values, as in ring.h.
FIELDS = [
    *((offset, "Q", POSITIONS) for offset in (0, 0, 8, 64)),
    *((offset, "I", COUNTS) for offset in (24, 24, 72, 76, 80, 84)),
    *[(16, "d", TIMES)] * 2,
    (88, "B", [0, 255]),
]
HEADER_BYTES, CAPACITY, BLOCK = 192, 2048, 64


def _spoil(memory, chance):
    offset, form, values = chance.choice(FIELDS)
    struct.pack_into(form, memory, offset, chance.choice(values))


def listen_to_a_spoilt_ring(chance):
    """Returns whether anything was heard."""
    memory, rate = bytearray(Ring.size(CAPACITY)), chance.choice([8000, 48000])
    Ring(48000, CAPACITY, memory, chance.choice(POSITIONS))
    memory[HEADER_BYTES:] = chance.randbytes(len(memory) - HEADER_BYTES)
    for _ in range(chance.randrange(3)):
        _spoil(memory, chance)
    memory = memory[: chance.choice([None] * 8 + [-1, HEADER_BYTES, 90])]
    core, bus, heard = Core(rate, 2, 2), Bus(), False
    listen = Listener(rate, ffi.from_buffer(memory)).on(bus, 0.002, keep_start=chance.random() < 0.5)
    core.submit([Node("copy", rate).on(bus), listen, *device_port("playback", rate, (1, 2))(bus)])
    source, output = np.zeros((2, BLOCK, 2), np.float32)
    for callback in range(1, 40):
        struct.pack_into("Q", memory, 0, (struct.unpack_from("Q", memory)[0] + BLOCK * 48000 // rate) % 2**64)
        if chance.random() < 0.15:
            _spoil(memory, chance)
        core.process(source, output, BLOCK, callback * BLOCK / rate)
        assert np.abs(output).max() < 16  # Samples are clamped to 4, and the sinc may overshoot.
        heard |= output.any()
    return heard


def spoil_the_presses(renderer, chance):
    size = lib.dp_presses_bytes()
    words = np.frombuffer(ffi.buffer(renderer.planner.key_rack.queue.pointer, size), np.uint32)
    queues = words.reshape(lib.DP_PRESS_WRITERS, -1)  # Each is a count, and then the presses.
    real = [
        2 * lane_id(name) + down
        for board in renderer.planner.key_rack._boards
        for name in board.units
        for down in (0, 1)
    ]
    queues[:, 1:] = chance.choices([*real, 0, 127, 2**31 - 1, 2**31, 2**32 - 2, 2**32 - 1], k=queues.shape[1] - 1)
    queues[:, 0] += np.uint32(chance.choice([1, 100, 1024, 1025, 2**31, 2**32 - 1]))
