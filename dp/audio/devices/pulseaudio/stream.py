"""One stream of libpulse, which runs a core from its callback. The library is loaded at run time."""

import ctypes
import functools
from collections.abc import Sequence
from ctypes import Structure, byref, c_char_p, c_int, c_uint8, c_uint32, c_void_p
from typing import Any

from dp.audio.core import Core, ffi, lib
from dp.audio.devices.pointers import address_of, function_of

FLOAT32LE, SERVERS_CHOICE = 5, 0xFFFFFFFF
CONTEXT_NO_AUTOSPAWN, CONTEXT_READY, STREAM_READY = 0x1, 4, 2  # Any later state is a failure.
NO_REMIX, DONT_MOVE, ADJUST_LATENCY = 0x20, 0x200, 0x2000
STEREO = ("front-left", "front-right")
SHORTEST_PLAYBACK_S = 0.02  # The server is not woken precisely enough for less.

_SIGNATURES: dict[str, tuple[Any, ...]] = {  # The result, and then the arguments.
    "threaded_mainloop_new": (c_void_p,),
    "threaded_mainloop_get_api": (c_void_p, c_void_p),
    **{f"threaded_mainloop_{verb}": (None, c_void_p) for verb in ("start", "stop", "lock", "unlock", "free")},
    "context_new": (c_void_p, c_void_p, c_char_p),
    "context_connect": (c_int, c_void_p, c_char_p, c_int, c_void_p),
    "context_get_state": (c_int, c_void_p),
    "context_disconnect": (None, c_void_p),
    "context_unref": (None, c_void_p),
    "channel_map_parse": (c_void_p, c_void_p, c_char_p),
    "stream_new": (c_void_p, c_void_p, c_char_p, c_void_p, c_void_p),
    "stream_set_read_callback": (None, c_void_p, c_void_p, c_void_p),
    "stream_set_write_callback": (None, c_void_p, c_void_p, c_void_p),
    "stream_connect_record": (c_int, c_void_p, c_char_p, c_void_p, c_int),
    "stream_connect_playback": (c_int, c_void_p, c_char_p, c_void_p, c_int, c_void_p, c_void_p),
    "stream_get_state": (c_int, c_void_p),
    "stream_unref": (None, c_void_p),
}


class _SampleSpec(Structure):
    _fields_ = (("format", c_int), ("rate", c_uint32), ("channels", c_uint8))


class _ChannelMap(Structure):
    _fields_ = (("channels", c_uint8), ("positions", c_int * 32))


class _BufferAttributes(Structure):
    _fields_ = tuple((name, c_uint32) for name in ("maxlength", "tlength", "prebuf", "minreq", "fragsize"))


@functools.cache
def _libpulse() -> ctypes.CDLL:
    library = ctypes.CDLL("libpulse.so.0")
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, f"pa_{name}")
        function.restype, function.argtypes = result, arguments
    return library


class Stream:
    """A stream that fails when its device goes, and is never moved to another. Call `poll` to finish opening it."""

    def __init__(self, core: Core, device: str, channels: Sequence[str], block: int, title: str) -> None:
        """Plays if the core has outputs, and otherwise records. `channels` are positions such as front-left."""
        self.core, self.device, self._channels, self._title = core, device, channels, title
        self.playing = self.failed = False
        self.buffer_s = max(SHORTEST_PLAYBACK_S, 2 * block / core.rate) if core.outputs else block / core.rate
        self._pa = pa = _libpulse()
        self._native = native = ffi.new("dp_pulse_stream*", {"core": core.pointer, "channels": len(channels)})
        native.block = block
        for name in ("peek", "drop", "begin_write", "write"):
            setattr(native, name, function_of(ffi.typeof(getattr(native, name)), getattr(pa, f"pa_stream_{name}")))
        self._stream: int | None = None
        self._loop = pa.pa_threaded_mainloop_new()
        self._context = pa.pa_context_new(pa.pa_threaded_mainloop_get_api(self._loop), b"dp")
        pa.pa_context_connect(self._context, None, CONTEXT_NO_AUTOSPAWN, None)
        pa.pa_threaded_mainloop_start(self._loop)

    def poll(self) -> None:
        """Connects the stream once the server is ready, and updates `playing` and `failed`.

        libpulse's states are read without the loop's lock, so that the audio thread never waits for Python.
        """
        context = self._pa.pa_context_get_state(self._context)
        if context == CONTEXT_READY and not (self._stream or self.failed):
            self._pa.pa_threaded_mainloop_lock(self._loop)
            self.failed = not self._connect()
            self._pa.pa_threaded_mainloop_unlock(self._loop)
        state = self._pa.pa_stream_get_state(self._stream) if self._stream else 0
        self.playing = state == STREAM_READY
        self.failed |= context > CONTEXT_READY or state > STREAM_READY

    def close(self) -> None:
        """Closes the stream, and returns once its callback no longer runs the core."""
        self._pa.pa_threaded_mainloop_stop(self._loop)
        self._pa.pa_context_disconnect(self._context)
        if self._stream:
            self._pa.pa_stream_unref(self._stream)
        self._pa.pa_context_unref(self._context)
        self._pa.pa_threaded_mainloop_free(self._loop)

    def _connect(self) -> bool:
        pa, positions, count = self._pa, _ChannelMap(), len(self._channels)
        pa.pa_channel_map_parse(byref(positions), ",".join(self._channels).encode())
        spec = _SampleSpec(FLOAT32LE, self.core.rate, count)
        self._stream = stream = pa.pa_stream_new(self._context, self._title.encode(), byref(spec), byref(positions))
        if not stream:
            return False
        flags = DONT_MOVE | ADJUST_LATENCY | NO_REMIX * (tuple(self._channels) != STEREO)
        size, device = 4 * count * round(self.buffer_s * self.core.rate), self.device.encode()
        buffer = byref(_BufferAttributes(SERVERS_CHOICE, size, SERVERS_CHOICE, SERVERS_CHOICE, size))
        if self.core.outputs:
            pa.pa_stream_set_write_callback(stream, address_of(lib.dp_pulse_write), address_of(self._native))
            return not pa.pa_stream_connect_playback(stream, device, buffer, flags, None, None)
        pa.pa_stream_set_read_callback(stream, address_of(lib.dp_pulse_read), address_of(self._native))
        return not pa.pa_stream_connect_record(stream, device, buffer, flags)
