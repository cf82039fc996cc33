"""What a hotkey or a MIDI control can be bound to, and what to call it."""

import contextlib
import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from dp.state import bindings
from dp.state.edits import chain_of
from dp.state.event import ACTIONS, RefusedError
from dp.state.events.chain import effect_at, parameters_of
from dp.state.faders import VOLUMES
from dp.state.mixer import MICROPHONE
from dp.state.model import SLOT_LABELS, AppState
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.forms import Option, menu

Params = Mapping[str, Any]
Bind = Callable[[str, Params, bool], object]
# Label, action, parameters, and whether it lasts while held.
FAVOURITES: list[tuple[str, str, Params, bool]] = [
    ("Panic", "panic_mute", {}, False),
    ("Mute the microphone", "input_mute_toggle", {}, False),
    ("Push to talk", "input_mute_toggle", {"muted": False}, True),
    ("Cough: mute while held", "input_mute_toggle", {}, True),
    ("Main output", "toggle_mute", {"target": "output"}, False),
    ("Monitor", "monitor_toggle", {}, False),
    ("OBS feed", "ipc_toggle", {}, False),
    ("Record", "recording_toggle", {}, False),
    ("Bypass all", "master_bypass", {}, False),
    *((f"Slot {label}", "switch_preset_slot", {"slot": slot}, False) for slot, label in enumerate(SLOT_LABELS)),
    *((f"Bypass effect {index + 1}", "plugin_bypass", {"index": index}, False) for index in range(4)),
]


def label_of(state: AppState, action: str, params: Params, held: bool) -> str:
    def detail(key: str, value: Any) -> str:
        if key == "track" or (
            key in ("to", "by") and "track" in params and action not in ("move_effect", "move_track")
        ):
            for track in state.setup.mixer.tracks:
                if track.id == value:
                    return track.name if key == "track" else f"{key} {track.name}"
        return str(value) if action == "recall_scene" else f"{key} {value}"

    named = (label for label, *binding in FAVOURITES if binding == [action, params, held])
    details = ", ".join(detail(key, value) for key, value in params.items() if key != "value" or value)
    words = action.replace("_", " ").capitalize() + ":" * bool(details)
    return next(named, " ".join(filter(None, [words, details, "while held" * held])))


def parameter_options(ui: Ui, bind: Bind, track: int) -> Iterator[Option]:
    def parameters(index: int, state: AppState) -> Iterator[Option]:
        which = {"index": index} if track == MICROPHONE else {"track": track, "index": index}
        for p in parameters_of(state, effect_at(state, index, track))[:200]:
            yield Option(p.label, functools.partial(bind, "set_parameter", {**which, "name": p.name}, False))

    for index, effect in enumerate(chain_of(ui.state, track)):
        label = effect.label(ui.state.catalogue)
        page = menu(label, functools.partial(parameters, index))
        yield Option(f"A parameter of {label}", functools.partial(ui.open, page), "Fader")


def action_menu(ui: Ui, bind: Bind, faders: bool) -> Page:
    def options(state: AppState) -> Iterator[Option]:
        if state.desk.enabled:
            from dp.ui_kivy.mixer.bindable import mixer_options  # Loaded only for those who use the mixer.

            yield from mixer_options(ui, bind, faders)
        if faders:
            for target, scale in VOLUMES.items():
                choose = functools.partial(bind, "set_volume", {"target": target}, False)
                yield Option("Input gain" if target == "input" else scale.label, choose, "Fader")
            yield from parameter_options(ui, bind, MICROPHONE)
        for label, *binding in FAVOURITES:
            yield Option(label, functools.partial(bind, *binding))  # type: ignore[arg-type]
        for action in sorted(ACTIONS.keys() - {favourite[1] for favourite in FAVOURITES}):
            with contextlib.suppress(RefusedError):
                bindings.check(action, {})
                yield Option(label_of(state, action, {}, False), functools.partial(bind, action, {}, False))

    return menu("What should it do?", options)
