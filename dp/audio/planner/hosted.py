"""An effect that runs in a process of its own: starting it, watching it, and starting it again."""

import base64
import logging
import os
import time
from collections import deque
from collections.abc import Callable, Mapping
from typing import Any, Literal

from attrs import define

from dp.audio.core import Bus, Node, Op, ffi, lib, library_path
from dp.effects.built_in import switch
from dp.effects.pedalboard_effects import PEDALBOARD_EFFECTS
from dp.effects.plugins.scan.folders import UntrustedError, locate
from dp.errors import DpError
from dp.ipc import shared_memory
from dp.ipc.threaded_child import Message, ThreadedChild
from dp.language import N_
from dp.state.effect import FURTHEST_WINDOW, LARGEST_PLUGIN_STATE, Effect, Parameter, PluginStatus, WindowPosition
from dp.state.event import Event
from dp.state.events.notices import Noticed
from dp.state.events.plugins import PluginDisplayed, PluginEdited, PluginReported, PluginStateSaved, PluginWindowMoved
from dp.state.model import PluginOptions, PluginRequest

LOADING_S, RESETTING_S, HUNG_S = 60, 15, 1.0
LATE_WINDOW_S, MOST_LATE = 2, 25
MOST_FAILURES, FAILURE_MEMORY_S, RESTART_PAUSE_S = 3, 300, 0.2
OVERDUE, LATE, BROKEN, HEARD = range(4)


@define
class Hosting:
    """What hosted effects need from their surroundings."""

    tell: Callable[[Event], None] = lambda event: None
    wake: Callable[[], None] = lambda: None  # Asks for the next plan to be made now.
    offline: bool = False  # Offline there is no deadline.
    options: PluginOptions = PluginOptions()


class _Channel:
    def __init__(self) -> None:
        self.name, self.size = f"dp-plugin-{os.urandom(8).hex()}", lib.dp_channel_bytes()
        self._memory = ffi.from_buffer(shared_memory.attach(self.name, self.size, create=True)[0])
        self.pointer = ffi.gc(lib.dp_channel_open(self._memory, self.name.encode()), lib.dp_channel_free)


def _values_of(effect: Effect) -> dict[str, float]:
    if effect.plugin:
        return {name: min(1.0, max(0.0, value)) for name, value in effect.values.items()}
    return effect.settings(PEDALBOARD_EFFECTS[effect.kind].type)


def _state_of(effect: Effect) -> str:
    return effect.plugin.state if effect.plugin else ""


class HostedUnit:
    def __init__(self, effect: Effect, rate: int, hosting: Hosting) -> None:
        self.effect, self.latency = effect, 0
        self._rate, self._hosting, self._node = rate, hosting, Node("hosted", rate)
        self._host: ThreadedChild | None = None
        self._channel: _Channel | None = None
        self._phase: Literal["loading", "running", "resetting", "paused", "off"] = "off"
        self._deadline, self._generation, self._holds_audio = 0.0, 0, False
        self._failures: deque[float] = deque(maxlen=MOST_FAILURES)
        self._defaults: Mapping[str, float] = {}
        # Values that the plugin reported. They come back from the store as edits, and must not be sent to it again.
        self._echoes: deque[object] = deque(maxlen=256)
        self._late, self._broken = (0.0, 0.0), 0.0
        self._start()

    @property
    def ready(self) -> bool:
        """Whether loading has ended, in success or failure."""
        return self._phase not in ("loading", "resetting") or bool(self._failures)

    @property
    def _name(self) -> str:
        effect = self.effect
        return effect.label({}) if effect.plugin or effect.name else PEDALBOARD_EFFECTS[effect.kind].type.label

    @property
    def _subject(self) -> str:
        return N_(f"The plugin {self._name!r}" if self.effect.plugin else f"The effect {self._name!r}")

    def update(self, effect: Effect) -> None:
        old, self.effect = self.effect, effect
        if effect is old or not self._host:
            return
        before, after, state = _values_of(old), _values_of(effect), _state_of(effect)
        if state != _state_of(old) and not self._is_echo(hash(state)):
            self._host.send({"type": "restore", "state": base64.b64decode(state), "values": after})
            return
        unset = {name: self._defaults[name] for name in before.keys() - after.keys() if name in self._defaults}
        moved = {name: value for name, value in after.items() if before.get(name) != value}
        if changes := {name: value for name, value in (unset | moved).items() if not self._is_echo((name, value))}:
            self._host.send({"type": "set", "values": changes})

    def restart(self) -> None:
        self._node.restart()
        if self._holds_audio and self._host and self._phase == "running":
            self._host.send({"type": "reset"})
            self._enter("resetting", RESETTING_S)
        self._holds_audio = False

    def request(self, request: PluginRequest) -> None:
        if request.what == "retry" and self._phase == "off":
            self._failures.clear()
            self._start()
        elif request.what != "retry" and self._host:
            window = self.effect.plugin.window if self.effect.plugin else None
            position = (window.x, window.y) if window else None
            self._host.send(
                {"type": request.what, "name": request.parameter, "text": request.text, "position": position}
            )

    def ops(self, bus: Bus) -> list[Op]:
        running, plugin = self._phase == "running", self.effect.plugin
        self._holds_audio |= running
        args: dict[str, Any] = {
            "channel": self._channel if running else ffi.NULL,
            "generation": self._generation,
            "latency": self.latency,
            "silence_if_skipped": bool(plugin and plugin.silence_if_it_fails),
            "offline": self._hosting.offline,
        }
        return [self._node.on(bus, collect=collect, **args) for collect in (False, True)]

    def readings(self) -> dict[str, float]:
        return {"latency": self.latency, "heard": self._node.gauge(HEARD), "late": self._node.gauge(LATE)}

    def poll(self) -> bool:
        """Returns whether `ops` or `ready` would now be different."""
        before = self._phase, self.latency
        while self._host and not self._host.inbox.empty():
            self._take(self._host.inbox.get())
        if self._phase == "running":
            self._watch()
        elif self._phase != "off" and time.monotonic() > self._deadline:
            self._start() if self._phase == "paused" else self._fail(N_(f"{self._subject} stopped answering."))
        return (self._phase, self.latency) != before

    def close(self) -> None:
        if self._host and self._channel:
            self._host.kill()
            shared_memory.remove(self._channel.name)
        self._host, self._phase = None, "off"

    def _enter(self, phase: Literal["loading", "resetting", "paused"], seconds: float) -> None:
        self._phase, self._deadline = phase, time.monotonic() + seconds

    def _is_echo(self, edit: object) -> bool:
        if found := edit in self._echoes:
            self._echoes.remove(edit)
        return found

    def _report(self, phase: Literal["failed", "disabled", "untrusted"], reason: str) -> None:
        self._hosting.tell(PluginReported(PluginStatus(self.effect.id, phase, reason)))

    def _start(self) -> None:
        effect = self.effect
        try:
            if effect.plugin:
                what = {
                    "path": str(locate(effect.plugin.path, self._hosting.options)),
                    "name": effect.plugin.name,
                }
            else:
                what = {"class_name": PEDALBOARD_EFFECTS[effect.kind].class_name}
            self._channel = channel = _Channel()
            order = {"type": "run", "rate": self._rate, "library": str(library_path()), **what}
            order |= {"channel": channel.name, "channel_bytes": channel.size}
            order |= {"state": base64.b64decode(_state_of(effect)), "values": _values_of(effect)}
            self._host = ThreadedChild(order, self._hosting.wake, name=self._name, output_level=logging.INFO)
        except (DpError, OSError) as error:
            self._phase = "off"
            phase: Literal["untrusted", "disabled"] = "untrusted" if isinstance(error, UntrustedError) else "disabled"
            self._report(phase, N_(f"{self._subject} cannot start: {error}"))
        else:
            self._generation += 1
            self._enter("loading", LOADING_S)

    def _fail(self, reason: str) -> None:
        self.close()
        self._failures.append(now := time.monotonic())
        meanwhile = (
            "The voice is silent" if self.effect.plugin and self.effect.plugin.silence_if_it_fails else "It is skipped"
        )
        if self._hosting.offline or (
            len(self._failures) == MOST_FAILURES and now - self._failures[0] < FAILURE_MEMORY_S
        ):
            self._report("disabled", N_(f"{reason} {meanwhile} until you retry it."))
        else:
            self._report("failed", N_(f"{reason} {meanwhile} while it starts again."))
            self._enter("paused", RESTART_PAUSE_S)

    def _watch(self) -> None:
        late, broken, now = self._node.gauge(LATE), self._node.gauge(BROKEN), time.monotonic()
        newly_broken, self._broken = broken > self._broken, broken
        if now - self._late[0] > LATE_WINDOW_S:
            self._late = now, late
        if newly_broken:
            self._fail(N_(f"{self._subject} gave broken audio."))
        elif self._holds_audio and self._node.gauge(OVERDUE) > HUNG_S:
            self._fail(N_(f"{self._subject} stopped answering."))
        elif late - self._late[1] > (0 if self._hosting.offline else MOST_LATE):
            self._late = now, late
            self._fail(N_(f"{self._subject} cannot keep up with this block size."))

    def _take(self, message: Message) -> None:
        effect_id, tell = self.effect.id, self._hosting.tell
        self.latency = max(0, min(message.get("latency", self.latency), lib.DP_LONGEST_PLUGIN_LATENCY))
        match message["type"]:
            case "loaded":
                self._defaults = defaults = {k: v if 0 <= v <= 1 else 0.0 for k, v in message["defaults"].items()}
                self._phase = "running" if self._phase == "loading" else self._phase
                switches = set(message["switches"])
                parameters = tuple(
                    switch(name, name, on=value >= 0.5) if name in switches else Parameter(name, name, 0.0, 1.0, value)
                    for name, value in defaults.items()
                )
                parameters, texts = (parameters, message["texts"]) if self.effect.plugin else ((), {})
                has_editor, identifier = message["has_editor"], message["identifier"]
                tell(PluginReported(PluginStatus(effect_id, "running", "", parameters, texts, has_editor, identifier)))
            case "was_reset":
                self._phase = "running"
            case "texts" if self.effect.plugin:
                tell(PluginDisplayed(effect_id, message["texts"]))
            case "edited":
                self._echoes.extend(message["values"].items())
                tell(PluginEdited(effect_id, message["values"]))
            case "saved" if len(state := base64.b64encode(message["state"]).decode()) <= LARGEST_PLUGIN_STATE:
                self._echoes.append(hash(state))
                tell(PluginStateSaved(effect_id, state))
            case "not_numeric":
                tell(Noticed("warning", f"{self._subject} does not show {message['name']!r} as a number."))
            case "window_moved" if all(abs(side) <= FURTHEST_WINDOW for side in message["position"]):
                tell(PluginWindowMoved(effect_id, WindowPosition(*message["position"])))
            case "window_failed":
                tell(Noticed("warning", f"{self._subject} did not open its window: {message['cause']}."))
            case "failed":
                self._fail(N_(f"{self._subject} did not load: {message['cause']}."))
            case "gone":
                self._fail(N_(f"{self._subject} crashed."))
