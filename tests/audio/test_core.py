import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from dp.audio.core import Bus, Core, Node, Ring, ffi, lib
from dp.audio.ports import device_port
from dp.audio.telemetry import Probe
from tests.support.rack import Rack, with_effects
from tests.support.sound import RATE, noise, silence, tone


def test_a_program_is_kept_while_it_may_play_and_no_longer():
    core, bus, alive = Core(RATE, 0, 0), Bus(), []
    for play in (True, False, False):
        node = Node("meter", RATE)
        alive.append(weakref.ref(node))
        core.submit([node.on(bus)])
        if play:
            core.process(b"", bytearray(), 64)
    del node
    gc.collect()
    assert [bool(ref()) for ref in alive] == [True, False, True]


def test_chosen_channels_are_used_and_the_rest_are_silent():
    core, bus = Core(RATE, 4, 3), Bus()
    core.submit([*device_port("capture", RATE, (4, 2))(bus), *device_port("playback", RATE, (3,))(bus)])
    heard = np.ones((1, 3), np.float32)
    core.process(np.float32([[1, 2, 3, 4]]), heard, 1)
    assert heard.tolist() == [[0, 0, 3]]


def test_denormals_are_flushed_inside_the_callback_and_not_outside():
    assert not Rack(with_effects()).render(np.full((64, 2), 1e-40, np.float32)).any()
    assert np.float32(1e-40) * np.float32(2) > 0


@pytest.mark.parametrize("first_frame", [0, 2**31 - 100, 2**32 - 100])
def test_a_ring_carries_audio_and_a_slow_reader_gets_silence_for_what_it_lost(first_frame):
    ring, audio = Ring(RATE, 256, first_frame=first_frame), noise(1)[:700]
    ring.push(audio[:200])
    assert ring.pull(1000) == audio[:200].tobytes()
    ring.push(audio[200:])
    assert ring.pull(1000) == bytes(8 * 244) + audio[444:].tobytes()
    assert ring.lost == 244


def test_telemetry_reports_levels_and_forgets_xruns_after_a_minute():
    rack = Rack(with_effects(), block=48000)
    probe = Probe(rack.core, rack.planner)
    rack.render(tone(1, level=0.5))
    measured = probe.read(device_latency_ms=5)
    assert (measured.input.peak_db, measured.latency_ms) == (-6, 5)
    assert measured.output.rms_db == pytest.approx(-9, abs=0.2)

    def callbacks():
        for flags in (0, 4, 2, 0, 4):
            lib.dp_core_callback(ffi.NULL, ffi.NULL, 64, ffi.NULL, flags, rack.core.pointer)

    # The first callback asks for real-time priority, which this thread should not keep.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(callbacks).result()
    assert probe.read().xruns == 2
    rack.render(silence(59))
    assert probe.read().xruns == 2
    rack.render(silence(2))
    assert probe.read().xruns == 0
