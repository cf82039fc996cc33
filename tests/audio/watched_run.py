"""Run by test_realtime.py with the watchdog preloaded. Prints the offences of a bad callback, then dp's."""

import ctypes
import sys

import numpy as np

from dp.audio.core import ffi, lib
from dp.effects.catalogue import BUILT_INS
from dp.effects.noise_removal import DEEP_FILTER
from tests.support.models import with_deep_filter
from tests.support.rack import Rack, after, fresh_state, with_effects
from tests.support.room import echo_of, talk
from tests.support.sound import speech

# PyDLL keeps the GIL through the call. A callback that needed it would never return.
watchdog = ctypes.PyDLL(sys.argv[1])
watchdog.watch.argtypes = [ctypes.c_void_p] * 4 + [ctypes.c_ulong]


def address(pointer):
    return int(ffi.cast("uintptr_t", pointer))


def watch(function, rack, audio):
    heard = np.empty_like(audio)
    return watchdog.watch(function, address(rack.core.pointer), audio.ctypes.data, heard.ctypes.data, len(audio))


offences = 0
for rate in (48000, 44100):
    rack, audio = Rack(fresh_state(), rate), speech(rate=rate)[:4000] * np.float32([9, 5])
    moves = [
        ("xrun_reset", {}),
        ("master_bypass", {}),
        ("panic_mute", {}),
        ("panic_mute", {}),
        ("master_bypass", {}),
    ]
    moves += [("mixer_toggle", {}), ("load_stream_mix", {}), ("set_track", {"track": 1, "delay_ms": 9})] * 2
    moves += [("mixer_toggle", {}), *[("xrun_reset", {})] * 3]
    for action, params in moves + [("add_effect", {"kind": kind}) for kind in BUILT_INS]:
        rack.act(action, **params)
        offences += watch(address(lib.dp_core_callback), rack, audio)
    for delay in range(3):
        rack = Rack(with_deep_filter(with_effects("noise_removal", delay=delay)), rate)
        assert rack.reading(0, "model") == DEEP_FILTER
        for _ in range(3):  # Playing, muted, and reset.
            offences += watch(address(lib.dp_core_callback), rack, audio)
            rack.act("input_mute_toggle")

rack, played = Rack(after(with_effects(), "use_speakers"), 16000, speakers=True), talk(3, [0], 16000)
for piece in np.split(np.hstack([echo_of(played, 5, rate=16000), played]), 30):
    offences += watch(address(lib.dp_core_callback), rack, piece)
assert rack.reading(0, "echo_removed_db") > 0
print(watch(ctypes.cast(watchdog.offender, ctypes.c_void_p), rack, audio), offences)
