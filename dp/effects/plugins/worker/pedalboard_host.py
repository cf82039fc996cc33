"""VST3 and Audio Unit plugins, and pedalboard's own effects."""

import os
import sys
import sysconfig
import threading
from pathlib import Path
from typing import Any

import numpy as np
import pedalboard_native

from dp.effects.plugins.worker.processor import BUS_FRAMES

pedalboard: Any = pedalboard_native
PRIMING_BLOCKS = (BUS_FRAMES, 1, 127, 64, 13)


def _plugin_class(path: str) -> Any:
    cls = pedalboard.AudioUnitPlugin if path.lower().endswith(".component") else pedalboard.VST3Plugin
    # pedalboard would sweep each parameter through 1,000 values here, which can take minutes.
    cls.__set_initial_parameter_values__ = lambda *_: None
    return cls


def _loadable(path: str) -> str:
    """The path to give pedalboard. On Windows it takes no VST3 bundle, only the library inside the bundle."""
    if sys.platform == "win32":
        processor = "arm64" if "arm64" in sysconfig.get_platform() else "x86_64"
        return str(min(Path(path).glob(f"Contents/{processor}-win/*.vst3"), default=path))
    if sys.platform == "linux" and os.fsencode(path) != path.encode(errors="replace"):
        # pedalboard encodes paths as UTF-8, whatever the locale. So reach the folder by a descriptor, whose path is
        # ASCII.
        return f"/proc/self/fd/{os.open(Path(path).parent, os.O_PATH)}/{Path(path).name}"
    return path


def load(path: str, name: str) -> Any:
    path = _loadable(path)
    try:
        return _plugin_class(path)(path)
    except ValueError:  # The file holds several plugins.
        return _plugin_class(path)(path, plugin_name=name)


def describe(path: str) -> list[tuple[str, str]]:
    plugins = (load(path, name) for name in _plugin_class(path).get_plugin_names_for_file(_loadable(path)))
    return [(plugin.name, plugin.manufacturer_name) for plugin in plugins if plugin.is_effect]


class _Streaming:
    """Makes a pedalboard effect give a full block out for each block in. By itself it returns less while it buffers."""

    def __init__(self, effect: Any, rate: int, bus: Any) -> None:
        self._effect, self._rate = effect, rate
        self._bus = np.frombuffer(bus, np.float32, 2 * BUS_FRAMES).reshape(2, BUS_FRAMES)
        self._channels, self.latency = 2, 0
        self._ready: Any  # Output that is not due yet.
        self._short: Any  # Input too short to process yet.
        try:
            self._prime()
        except ValueError:
            self._channels = 1
            self._prime()

    def process(self, frames: int) -> None:
        block = self._bus[:, :frames]
        given = block if self._channels == 2 else (block[:1] + block[1:]) * np.float32(0.5)
        if frames <= 2:  # pedalboard cannot tell channels from frames in so small a block.
            self._short = np.hstack([self._short, given])
            self._deliver(block, self._short[:, :0])
            return
        if self._short.size:
            given, self._short = np.hstack([self._short, given]), self._short[:, :0]
        self._deliver(block, self._effect.process(given, self._rate, BUS_FRAMES, False))

    def reset(self) -> None:
        self._effect.reset()
        self._prime()

    def _deliver(self, block: Any, result: Any) -> None:
        frames = block.shape[1]
        if self._ready.size or result.shape[1] != frames:
            result = np.hstack([self._ready, result])
            self.latency += (missing := max(0, frames - result.shape[1]))
            result, self._ready = np.hsplit(np.pad(result, ((0, 0), (missing, 0))), [frames])
        block[:] = result

    def _prime(self) -> None:
        """Feeds silence until the effect returns whole blocks. The most that it held back meanwhile is the latency."""
        silence, held, most, steady = np.zeros((self._channels, BUS_FRAMES), np.float32), 0, 0, 0
        for number in range(2000):
            frames = max(3, PRIMING_BLOCKS[number % len(PRIMING_BLOCKS)])
            behind = frames - self._effect.process(silence[:, :frames], self._rate, BUS_FRAMES, False).shape[1]
            held, steady = held + behind, 0 if behind else steady + 1
            most = max(most, held)
            if steady > len(PRIMING_BLOCKS):
                break
        self.latency = most if steady > len(PRIMING_BLOCKS) else most + BUS_FRAMES
        self._ready = np.zeros((self._channels, self.latency - held), np.float32)
        self._short = silence[:, :0]


class ExternalPlugin:
    has_editor = True

    def __init__(self, path: str, name: str, rate: int, bus: Any) -> None:
        self._plugin = load(path, name)
        if not self._plugin.is_effect:
            raise ValueError("it is an instrument, not an effect")
        self.name, self.vendor = self._plugin.name, self._plugin.manufacturer_name
        parts = self._plugin.identifier.split("-")  # The format, the name, a hash of the path, and the unique id.
        self.identifier = f"{parts[0]}-{parts[-1]}"
        self._stream = _Streaming(self._plugin, rate, bus)
        self._parameters = self._plugin._parameters
        self.process = self._stream.process

    @property
    def latency(self) -> int:
        return int(self._plugin.reported_latency_samples)

    def parameter_names(self) -> list[str]:
        return [parameter.name for parameter in self._parameters]

    def values(self) -> list[float]:
        return [parameter.raw_value for parameter in self._parameters]

    def text(self, number: int) -> str:
        text, unit = self._parameters[number].string_value, self._parameters[number].label
        return str(text if text.endswith(unit) else f"{text} {unit}")

    def text_at(self, number: int, value: float) -> str:
        return str(self._parameters[number].get_text_for_raw_value(value))

    def is_switch(self, number: int) -> bool:
        return bool(self._parameters[number].is_boolean or self._parameters[number].num_steps == 2)

    def set_value(self, number: int, value: float) -> None:
        self._parameters[number].raw_value = value

    def save_state(self) -> bytes:
        return bytes(self._plugin.raw_state)

    def load_state(self, state: bytes) -> None:
        self._plugin.raw_state = state

    def reset(self) -> None:
        self._stream.reset()
        self._parameters = self._plugin._parameters  # pedalboard reloads a plugin that keeps audio through a reset.

    def show_editor(self, close: threading.Event) -> None:
        self._plugin.show_editor(close)


class PedalboardProcessor(_Streaming):
    """One of pedalboard's own effects. Its values are in real units, not from 0 to 1."""

    vendor, identifier, has_editor = "Spotify", "", False

    def __init__(self, class_name: str, attributes: list[str], rate: int, bus: Any) -> None:
        self.name, self._attributes = class_name, attributes
        super().__init__(getattr(pedalboard, class_name)(), rate, bus)

    def parameter_names(self) -> list[str]:
        return self._attributes

    def values(self) -> list[float]:
        return [getattr(self._effect, attribute) for attribute in self._attributes]

    def text(self, number: int) -> str:
        return f"{self.values()[number]:g}"

    def text_at(self, number: int, value: float) -> str:
        return f"{value:g}"

    def is_switch(self, number: int) -> bool:
        return False

    def set_value(self, number: int, value: float) -> None:
        setattr(self._effect, self._attributes[number], value)

    def save_state(self) -> bytes:
        return b""

    def load_state(self, state: bytes) -> None:
        raise ValueError("it has no state")

    def show_editor(self, close: threading.Event) -> None:
        raise ValueError("it has no window")
