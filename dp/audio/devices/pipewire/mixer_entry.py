"""dp's row in the desktop's volume mixer.

Mixers, microphone indicators and Bluetooth's switch to a headset profile look only at streams, and dp's audio runs
through a filter. So each device also gets a stream that carries nothing, whose volume and mute dp applies.
"""

import ctypes
import struct
from collections.abc import Callable
from ctypes import CFUNCTYPE, POINTER, c_uint32, c_void_p
from typing import Any

from dp.audio.core import ffi, lib
from dp.audio.devices.pipewire import library
from dp.audio.devices.pipewire.connection import APPLICATION, Connection
from dp.audio.devices.pipewire.pods import ARRAY_POD, CHANNEL_VOLUMES, ID_POD, INT_POD, MUTE, OBJECT_POD, pod
from dp.audio.devices.pointers import address_of, function_of

REALTIME_PROCESS, ANY_TARGET = 1 << 4, 0xFFFFFFFF
FORMAT_OBJECT, ENUM_FORMAT = 0x40003, 3
MEDIA_TYPE, MEDIA_SUBTYPE, SAMPLE_FORMAT, CHANNELS, POSITIONS = 1, 2, 0x10001, 0x10004, 0x10005  # spa_format
AUDIO, RAW, PLANAR_FLOAT, MONO = 1, 1, 0x206, 2


def _mono_format() -> bytes:
    """An EnumFormat as a SPA pod: raw audio, one planar float channel, at the graph's rate."""
    fields = (
        (MEDIA_TYPE, pod(ID_POD, AUDIO)),
        (MEDIA_SUBTYPE, pod(ID_POD, RAW)),
        (SAMPLE_FORMAT, pod(ID_POD, PLANAR_FLOAT)),
        (CHANNELS, pod(INT_POD, 1)),
        (POSITIONS, pod(ARRAY_POD, 4, ID_POD, MONO)),
    )
    return pod(OBJECT_POD, FORMAT_OBJECT, ENUM_FORMAT, tail=b"".join(struct.pack("=II", k, 0) + v for k, v in fields))


class MixerEntry:
    def __init__(self, connection: Connection, title: str, output: bool, on_change: Callable[[], None]) -> None:
        self._connection, self._on_change, pw = connection, on_change, connection.pw
        self._volume, self._muted = 1.0, False
        on_control = CFUNCTYPE(None, c_void_p, c_uint32, POINTER(library.StreamControl))(self._on_control)
        # A playback stream that queues nothing is silent. A capture stream has to hand its buffers back.
        self._listener = library.Listener({3: on_control, 8: 0 if output else address_of(lib.dp_discard_process)})
        properties = {
            **APPLICATION,
            "node.name": f"dp-{title.lower()}",
            "media.type": "Audio",
            "media.category": "Playback" if output else "Capture",
            "node.autoconnect": False,
        }
        mono = ctypes.create_string_buffer(_mono_format())
        direction = library.OUTPUT if output else library.INPUT
        with connection.locked():
            self._stream = pw.pw_stream_new(connection.core, title.encode(), connection.properties(properties))
            dequeue = function_of("void*(*)(void*)", pw.pw_stream_dequeue_buffer)
            queue = function_of("int(*)(void*, void*)", pw.pw_stream_queue_buffer)
            self._discard = ffi.new("dp_discard*", (ffi.cast("void*", self._stream), dequeue, queue))
            hook, events = self._listener.hook, self._listener.events
            pw.pw_stream_add_listener(self._stream, hook, events, address_of(self._discard))
            formats = (c_void_p * 1)(ctypes.addressof(mono))
            pw.pw_stream_connect(self._stream, direction, ANY_TARGET, REALTIME_PROCESS, formats, 1)

    @property
    def node_id(self) -> int:
        return int(self._connection.pw.pw_stream_get_node_id(self._stream))

    @property
    def gain(self) -> float:
        """The gain set in the desktop's mixer. It is capped at 1, since an output applies it after the Safety Guard."""
        return 0.0 if self._muted else min(1.0, self._volume)

    def close(self) -> None:
        with self._connection.locked():
            self._connection.pw.pw_stream_destroy(self._stream)

    def _on_control(self, _: object, id: int, control: Any) -> None:
        values = control.contents.values[: control.contents.count]
        if values and id == MUTE:
            self._muted = values[0] >= 0.5
        elif values and id == CHANNEL_VOLUMES:
            self._volume = max(0.0, *values)
        self._on_change()
