"""Reads keys from Linux's input devices, the only way to hear single keys on Wayland. dp needs read access to them."""

import contextlib
import os
import struct
import sys
import time
from collections.abc import Callable, Collection
from pathlib import Path

from dp.io.controls.keyboard import codes
from dp.io.controls.keyboard.source import Feed, KeyboardError, Sleeper

DEVICES = Path("/dev/input")
EVENT = struct.Struct("llHHi")  # Time in two parts, type, code and value.
EV_KEY, REPEAT = 1, 2
KEYS_DOWN, KEYS_PRESENT = 0x18, 0x20 + EV_KEY  # EVIOCGKEY and EVIOCGBIT.
BITMAP_BYTES = 96
RESCAN_S = 3
CODES = {name: code for code, name in codes.LINUX.items()}


def key_bits(device: int, question: int) -> int:
    bitmap = bytearray(BITMAP_BYTES)
    if sys.platform != "win32":
        import fcntl

        with contextlib.suppress(OSError):  # The device may have just been unplugged.
            fcntl.ioctl(device, 2 << 30 | BITMAP_BYTES << 16 | ord("E") << 8 | question, bitmap)
    return int.from_bytes(bitmap, "little")


class EvdevKeys:
    def __init__(self, keys: Collection[str], feed: Feed) -> None:
        self._feed = feed
        self._names = {CODES[key]: key for key in keys}
        self._devices: dict[int, Path] = {}
        self._others: set[tuple[Path, int]] = set()  # Mice and the like, kept so that rescans skip them.
        self._scan()
        if keys and not self._devices:
            raise KeyboardError(
                f"dp may not read a keyboard in {DEVICES}. Joining the group `input` allows that, "
                "for every program that you run."
            )
        self._sleeper = Sleeper()

    def _scan(self) -> None:
        self._scan_at = time.monotonic() + RESCAN_S
        for path in set(DEVICES.glob("event*")) - set(self._devices.values()):
            with contextlib.suppress(OSError):
                if (identity := (path, path.stat().st_ctime_ns)) in self._others:
                    continue
                device = os.open(path, os.O_RDONLY)
                present = key_bits(device, KEYS_PRESENT)
                if any(present >> code & 1 for code in self._names):
                    self._devices[device] = path
                else:
                    self._others.add(identity)
                    os.close(device)

    def pump(self, timeout_s: float | None) -> None:
        for device in self._sleeper.readable(self._devices, timeout_s or RESCAN_S):
            try:
                data = os.read(device, EVENT.size * 64)
            except OSError:
                data = b""
            if not data:
                del self._devices[device]
                os.close(device)
            for _, _, kind, code, value in EVENT.iter_unpack(data):
                if kind == EV_KEY and value != REPEAT and code in self._names:
                    self._feed(self._names[code], bool(value))
        if time.monotonic() >= self._scan_at:
            self._scan()

    def down_among(self, keys: Collection[str]) -> set[str]:
        bitmaps = [key_bits(device, KEYS_DOWN) for device in self._devices]
        return {key for key in keys if any(bits >> CODES[key] & 1 for bits in bitmaps)}

    def claim(self, combinations: Collection[str], tapped: Callable[[str], object]) -> set[str]:
        """Claims nothing, since evdev can grab only a whole keyboard."""
        return set()

    def wake(self) -> None:
        self._sleeper.wake()

    def close(self) -> None:
        for device in self._devices:
            os.close(device)
        self._sleeper.close()
