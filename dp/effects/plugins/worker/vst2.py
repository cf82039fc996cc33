"""VST2 plugins, through their binary interface. pedalboard does not host them."""

import contextlib
import ctypes as c
import os
import sys
import threading
from pathlib import Path
from typing import Any

from dp.effects.plugins.worker import vst2_state
from dp.effects.plugins.worker.editor_window import EditorWindow
from dp.effects.plugins.worker.processor import BUS_FRAMES

# Opcodes that the host sends to the plugin.
OPEN, GET_UNIT, GET_DISPLAY, GET_NAME, GET_PROPERTIES = 0, 6, 7, 8, 56
SET_RATE, SET_BLOCK, POWER, EDITOR_SIZE, EDITOR_OPEN, EDITOR_CLOSE, EDITOR_IDLE = 10, 11, 12, 13, 14, 15, 19
GET_CHUNK, SET_CHUNK, GET_EFFECT_NAME, GET_VENDOR, START, STOP = 23, 24, 45, 47, 71, 72
# Opcodes that the plugin sends to the host.
VERSION, GET_TIME, IO_CHANGED, RESIZE, GET_RATE, GET_BLOCK, GET_HOST_VENDOR, GET_HOST_NAME = (
    1,
    7,
    13,
    15,
    16,
    17,
    32,
    33,
)
HAS_EDITOR, HAS_CHUNKS, IS_SYNTH = 1, 1 << 5, 1 << 8
TEMPO_AND_METRE_VALID = 1 << 10 | 1 << 13
MOST_CHANNELS = 64
IS_SWITCH = 1

Dispatch = c.CFUNCTYPE(c.c_ssize_t, c.c_void_p, c.c_int32, c.c_int32, c.c_ssize_t, c.c_void_p, c.c_float)
Samples = c.c_float * BUS_FRAMES


class _Effect(c.Structure):
    _fields_ = (
        ("magic", c.c_int32),
        ("dispatch", Dispatch),
        ("accumulate", c.c_void_p),
        ("set_value", c.CFUNCTYPE(None, c.c_void_p, c.c_int32, c.c_float)),
        ("get_value", c.CFUNCTYPE(c.c_float, c.c_void_p, c.c_int32)),
        *((name, c.c_int32) for name in ("programs", "parameters", "inputs", "outputs", "flags")),
        ("reserved", c.c_void_p * 2),
        ("latency", c.c_int32),
        ("unused", c.c_int32 * 3),
        ("private", c.c_void_p * 2),
        ("id", c.c_int32),
        ("version", c.c_int32),
        ("process", c.CFUNCTYPE(None, c.c_void_p, c.c_void_p, c.c_void_p, c.c_int32)),
    )


class _Properties(c.Structure):
    _fields_ = (("steps", c.c_float * 3), ("label", c.c_char * 64), ("flags", c.c_int32), ("rest", c.c_char * 512))


class _Time(c.Structure):
    _fields_ = (
        *((name, c.c_double) for name in ("position", "rate", "nanoseconds", "beat", "tempo")),
        ("bars", c.c_double * 3),
        ("metre", c.c_int32 * 2),
        ("sync", c.c_int32 * 3),
        ("flags", c.c_int32),
    )


class NotAPluginError(ValueError):
    """The file is a support library in a plugin folder, not a plugin."""


def _entry_point(path: str) -> Any:
    binary = next(Path(path, "Contents", "MacOS").iterdir()) if sys.platform == "darwin" else path
    try:
        library = c.CDLL(str(binary))
    except UnicodeDecodeError as error:  # ctypes decodes the loader's error as UTF-8, and the path in it may not be.
        raise OSError(os.fsdecode(error.object)) from None
    for name in ("VSTPluginMain", "main_macho", "main"):
        with contextlib.suppress(AttributeError, UnicodeDecodeError):
            entry = getattr(library, name)
            entry.restype = c.c_void_p
            return entry
    raise NotAPluginError("it is not a VST2 plugin")


class Vst2Plugin:
    def __init__(self, path: str, rate: int, bus: Any) -> None:
        self._time = _Time(rate=rate, tempo=120, metre=(4, 4), flags=TEMPO_AND_METRE_VALID)
        self._size = (0, 0)
        self._callback = Dispatch(self._answer)
        self._address = _entry_point(path)(self._callback)
        if not self._address or _Effect.from_address(self._address).magic != int.from_bytes(b"VstP"):
            raise NotAPluginError("it is not a VST2 plugin")
        self._effect = effect = _Effect.from_address(self._address)
        self._ask(OPEN)
        if effect.flags & IS_SYNTH or not (0 < effect.inputs <= MOST_CHANNELS and 0 < effect.outputs <= MOST_CHANNELS):
            raise NotAPluginError("it is not an audio effect")
        self.name, self.vendor = self._string(GET_EFFECT_NAME) or Path(path).stem, self._string(GET_VENDOR)
        self.identifier, self.has_editor = str(effect.id), bool(effect.flags & HAS_EDITOR)
        self._connect(bus)
        self._ask(SET_RATE, number=rate)
        self._ask(SET_BLOCK, value=BUS_FRAMES)
        self._power(on=True)

    def _connect(self, bus: Any) -> None:
        """Wires the bus to the plugin. Side-chain inputs get the voice too, and a mono plugin serves both sides."""
        effect = self._effect
        self._sides = [Samples.from_buffer(bus, side * c.sizeof(Samples)) for side in (0, 1)]
        self._results = [Samples() for _ in range(MOST_CHANNELS)]
        self._mono = effect.outputs == 1 or effect.inputs == 1
        sources = (self._sides[0 if self._mono else n % 2] for n in range(MOST_CHANNELS))
        self._inputs = (c.c_void_p * MOST_CHANNELS)(*map(c.addressof, sources))
        self._outputs = (c.c_void_p * MOST_CHANNELS)(*map(c.addressof, self._results))
        self._copies = [(side, self._results[min(n, effect.outputs - 1)]) for n, side in enumerate(self._sides)]
        self._process = effect.process

    def process(self, frames: int) -> None:
        left, right = self._sides
        if self._mono and c.string_at(left, 4 * frames) != c.string_at(right, 4 * frames):
            left[:frames] = [(a + b) / 2 for a, b in zip(left[:frames], right[:frames], strict=True)]
        self._process(self._address, self._inputs, self._outputs, frames)
        for side, result in self._copies:
            c.memmove(side, result, 4 * frames)
        self._time.position += frames

    @property
    def latency(self) -> int:
        return int(self._effect.latency)

    def parameter_names(self) -> list[str]:
        return [self._string(GET_NAME, number) for number in range(self._effect.parameters)]

    def values(self) -> list[float]:
        return [self._effect.get_value(self._address, number) for number in range(self._effect.parameters)]

    def text(self, number: int) -> str:
        return f"{self._string(GET_DISPLAY, number)} {self._string(GET_UNIT, number)}"

    def text_at(self, number: int, value: float) -> str:
        """The text that the plugin displays for `value`. VST2 shows only the present one, so it is set and put back."""
        present = self._effect.get_value(self._address, number)
        self.set_value(number, value)
        text = self.text(number)
        self.set_value(number, present)
        return text

    def is_switch(self, number: int) -> bool:
        properties = _Properties()
        self._ask(GET_PROPERTIES, number, pointer=c.byref(properties))
        return bool(properties.flags & IS_SWITCH)

    def set_value(self, number: int, value: float) -> None:
        self._effect.set_value(self._address, number, value)

    def save_state(self) -> bytes:
        effect, chunk = self._effect, c.c_void_p()
        if effect.flags & HAS_CHUNKS and (size := self._ask(GET_CHUNK, pointer=c.byref(chunk))) > 0 and chunk:
            return vst2_state.pack_chunk(effect.id, effect.version, effect.programs, c.string_at(chunk, size))
        return vst2_state.pack_values(effect.id, effect.version, self.values())

    def load_state(self, state: bytes) -> None:
        saved = vst2_state.unpack(state)
        if saved.chunk:
            self._ask(SET_CHUNK, saved.is_program, len(saved.chunk), c.create_string_buffer(saved.chunk))
        for number, value in enumerate(saved.values[: self._effect.parameters]):
            self.set_value(number, value)

    def reset(self) -> None:
        self._power(on=False)
        self._power(on=True)

    def show_editor(self, close: threading.Event) -> None:
        with EditorWindow(self.name) as window:
            self._ask(EDITOR_OPEN, pointer=window.handle)
            box = c.POINTER(c.c_int16 * 4)()
            self._ask(EDITOR_SIZE, pointer=c.byref(box))
            if box:
                top, left, bottom, right = box.contents
                self._size = (right - left, bottom - top)
            while window.update(*self._size) and not close.wait(0.02):
                self._ask(EDITOR_IDLE)
            self._ask(EDITOR_CLOSE)

    def _power(self, on: bool) -> None:
        for request, value in [(POWER, 1), (START, 0)] if on else [(STOP, 0), (POWER, 0)]:
            self._ask(request, value=value)

    def _ask(self, request: int, index: int = 0, value: int = 0, pointer: Any = None, number: float = 0) -> int:
        return int(self._effect.dispatch(self._address, request, index, value, pointer, number))

    def _string(self, request: int, index: int = 0) -> str:
        text = c.create_string_buffer(1024)  # The specification allows 8 bytes. No plugin keeps to that.
        self._ask(request, index, pointer=text)
        return text.value.decode(errors="replace").strip()

    def _answer(self, _: int, request: int, index: int, value: int, pointer: int, number: float) -> int:
        if request == RESIZE:
            self._size = (index, value)
        elif request in (GET_HOST_VENDOR, GET_HOST_NAME) and pointer:
            c.memmove(pointer, b"dp\0", 3)
        answers = {
            VERSION: 2400,
            GET_TIME: c.addressof(self._time),
            GET_RATE: int(self._time.rate),
            GET_BLOCK: BUS_FRAMES,
        }
        return answers.get(request, request in (RESIZE, IO_CHANGED, GET_HOST_VENDOR, GET_HOST_NAME))
