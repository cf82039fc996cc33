"""Runs one plugin: audio on a thread of its own, and the engine's commands on the main one."""

import ctypes
import functools
import mmap
import os
import threading
import time
from collections import Counter
from typing import Any

from dp.effects.plugins.worker.editor_window import bring_title_bars_on_screen, tolerate_x11_errors
from dp.effects.plugins.worker.processor import BUS_FRAMES, Processor, cause_of, clean, log_failure
from dp.effects.plugins.worker.typed_values import position_for
from dp.effects.plugins.worker.window_keeper import WindowKeeper
from dp.ipc.parent import Parent, ParentGoneError
from dp.state.quantities import without_idle_digits

WATCH_S, EDITING_WATCH_S, SAVE_S = 0.25, 0.04, 1.0
LONGEST_TAIL_S, LONGEST_GAP_S, HURRY_AFTER_S = 30, 2, 0.5


def _unique(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    result = []
    for name in (clean(name) or "Parameter" for name in names):
        seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return result


class Server:
    def __init__(self, parent: Parent, plugin: Processor, memory: mmap.mmap, rate: int) -> None:
        self._parent, self._plugin, self._memory, self._rate = parent, plugin, memory, rate
        self._names = _unique(plugin.parameter_names())
        self._numbers = {name: number for number, name in enumerate(self._names)}
        self._first_state = plugin.save_state()
        self._not_processing = threading.Lock()
        self._editor: threading.Event | None = None
        self._editor_wanted = False
        self._window_position: tuple[int, int] | None = None
        self._picture_boxes: list[str] = []
        self._latency, self._state, self._saved_at = plugin.latency, b"", 0.0
        self._values = plugin.values()
        self._stale_texts: set[int] = set()

    def start_audio(self, library: str, channel_name: str) -> None:
        core = ctypes.CDLL(library)
        core.dp_channel_open.restype = ctypes.c_void_p
        address = ctypes.byref(ctypes.c_char.from_buffer(self._memory))
        channel = ctypes.c_void_p(core.dp_channel_open(address, channel_name.encode()))

        def serve() -> None:
            next_block, process, lock = core.dp_channel_next, self._plugin.process, self._not_processing
            try:
                while True:
                    frames = next_block(channel)
                    with lock:
                        process(frames)
            except Exception as error:
                log_failure("Processing audio", error)
            finally:
                os._exit(1)

        threading.Thread(target=serve, daemon=True).start()

    def restore(self, state: bytes, values: dict[str, float], settle: bool = False) -> None:
        """Loads the saved state, and then applies the values that the user has set."""
        if state or self._state:
            with self._not_processing:
                self._plugin.load_state(state or self._first_state)
        self._state, defaults = state, self._plugin.values()
        self._set(values)
        if settle:  # Many plugins take up new values, and a new latency, only as they process.
            self._run_silence(4)
        texts = {name: self._text(number) for name, number in self._numbers.items()}
        self._latency = self._plugin.latency
        self._send(
            "loaded",
            defaults=dict(zip(self._names, defaults, strict=True)),
            texts=texts,
            switches=[name for name, number in self._numbers.items() if self._plugin.is_switch(number)],
            latency=self._latency,
            has_editor=self._plugin.has_editor,
            identifier=self._plugin.identifier,
        )

    def run(self) -> None:
        while True:
            self._handle_commands(WATCH_S)
            if self._editor_wanted:
                self._edit()

    def _handle_commands(self, wait_s: float) -> None:
        for command in self._parent.receive(wait_s):
            match command["type"]:
                case "set":
                    self._set(command["values"])
                case "restore":
                    self.restore(command["state"], command["values"])
                case "type" if command["name"] in self._numbers:
                    self._type(command["name"], command["text"])
                case "reset":
                    self._reset()
                case "open":
                    self._editor_wanted, self._window_position = not self._editor, command["position"]
                case "picture":
                    self._picture_boxes[:] = [command["text"]]
                case "close" if self._editor:
                    self._editor.set()
        self._report()

    def _set(self, values: dict[str, float]) -> None:
        for name in values.keys() & self._numbers.keys():
            number = self._numbers[name]
            self._plugin.set_value(number, values[name])
            self._stale_texts.add(number)
        self._values = self._plugin.values() if self._editor else self._values

    def _text(self, number: int) -> str:
        return without_idle_digits(clean(self._plugin.text(number)))

    def _type(self, name: str, text: str) -> None:
        number = self._numbers[name]
        with self._not_processing:
            position = position_for(text, self._text(number), functools.partial(self._plugin.text_at, number))
        if position is None:
            self._send("not_numeric", name=name)
        else:
            self._set({name: position})
            self._send("edited", values={name: position})

    def _run_silence(self, blocks: int) -> None:
        with self._not_processing:
            for _ in range(blocks):
                self._memory[: 8 * BUS_FRAMES] = bytes(8 * BUS_FRAMES)
                self._plugin.process(BUS_FRAMES)

    def _reset(self) -> None:
        if not self._editor:  # A reset may reload the plugin, which would crash its open window.
            with self._not_processing:
                self._plugin.reset()
        self._flush()
        self._send("was_reset")

    def _flush(self) -> None:
        """Runs silence through the plugin until its tail has died away, since a reset does not clear every plugin."""
        samples, started = memoryview(self._memory)[: 8 * BUS_FRAMES].cast("f"), time.monotonic()
        quiet_for = 0
        for _ in range(LONGEST_TAIL_S * self._rate // BUS_FRAMES):
            self._run_silence(1)
            quiet_for = quiet_for + BUS_FRAMES if max(samples[::5]) - min(samples[::5]) < 1e-5 else 0
            # An echo may follow a gap of silence. For a slow plugin a shorter gap must do, to bound the wait.
            gap_s = LONGEST_GAP_S if time.monotonic() - started < HURRY_AFTER_S else 0.05
            if quiet_for > self._latency + gap_s * self._rate:
                break

    def _report(self) -> None:
        if self._editor:
            values, self._values = self._values, self._plugin.values()
            moved = [n for n, pair in enumerate(zip(values, self._values, strict=False)) if pair[0] != pair[1]]
            if edits := {self._names[n]: self._values[n] for n in moved if 0 <= self._values[n] <= 1}:
                self._send("edited", values=edits)
                self._stale_texts.update(moved)
            if time.monotonic() - self._saved_at > SAVE_S:
                self._save()
        if self._stale_texts:
            self._send("texts", texts={self._names[n]: self._text(n) for n in self._stale_texts})
            self._stale_texts.clear()
        if self._plugin.latency != self._latency:
            self._latency = self._plugin.latency
            self._send("latency", latency=self._latency)

    def _save(self) -> None:
        self._saved_at = time.monotonic()
        if (state := self._plugin.save_state()) != self._state:
            self._state = state
            self._send("saved", state=state)

    def _edit(self) -> None:
        """Shows the plugin's window. That takes the main thread, so another thread handles commands meanwhile."""
        self._editor_wanted, self._values, closed = False, self._plugin.values(), threading.Event()
        self._editor = closed

        def handle_commands_meanwhile() -> None:
            try:
                placed = False
                keeper = WindowKeeper(self._window_position, lambda to: self._send("window_moved", position=to))
                while not closed.is_set():
                    if placed := placed or bring_title_bars_on_screen():
                        keeper.poll(self._picture_boxes)
                    self._handle_commands(EDITING_WATCH_S)
                keeper.close()
            except ParentGoneError:
                os._exit(0)
            except Exception as error:
                # Without this thread the plugin would take no more commands, so exit and be restarted.
                log_failure("A command", error)
                os._exit(1)

        command_thread = threading.Thread(target=handle_commands_meanwhile, daemon=True)
        command_thread.start()
        try:
            tolerate_x11_errors()
            self._plugin.show_editor(closed)
        except Exception as error:  # A plugin may raise anything, and the audio must go on.
            log_failure("Opening the window", error)
            self._send("window_failed", cause=cause_of(error))
        closed.set()
        command_thread.join()
        self._report()
        self._save()
        self._editor = None

    def _send(self, kind: str, **details: Any) -> None:
        self._parent.send({"type": kind, **details})
