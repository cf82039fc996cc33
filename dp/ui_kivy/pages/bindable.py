"""What a hotkey or a MIDI control can be bound to, and what to call it."""

import contextlib
import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from dp.effects.editors import readouts
from dp.language import N_, tr
from dp.state.edits import chain_of
from dp.state.event import RefusedError
from dp.state.events.chain import effect_at, parameters_of
from dp.state.faders import VOLUMES
from dp.state.mixer import MICROPHONE
from dp.state.model import SLOT_LABELS, AppState
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.forms import Option, menu

Params = Mapping[str, Any]
Bind = Callable[[str, Params, bool], object]
Favourite = tuple[str, str, Params, bool]  # Label, action, parameters, and whether it lasts while held.
FAVOURITES: list[Favourite] = [
    (N_("Panic"), "panic_mute", {}, False),
    (N_("Mute the microphone"), "input_mute_toggle", {}, False),
    (N_("Push to talk"), "input_mute_toggle", {"muted": False}, True),
    (N_("Cough: mute while held"), "input_mute_toggle", {}, True),
    (N_("Chat"), "toggle_mute", {"target": "output"}, False),
    (N_("Headphones"), "monitor_toggle", {}, False),
    ("OBS", "ipc_toggle", {}, False),
    (N_("Record"), "recording_toggle", {}, False),
    (N_("Bypass all"), "master_bypass", {}, False),
]
RARER: list[Favourite] = [  # The menu has these after the slots and the effects.
    (N_("Next slot"), "next_preset", {}, False),
    (N_("Previous slot"), "previous_preset", {}, False),
    (N_("Input gain up"), "input_gain", {"delta": 1}, False),
    (N_("Input gain down"), "input_gain", {"delta": -1}, False),
    (N_("Safety Guard"), "safety_limiter_toggle", {}, False),
    (N_("I use speakers"), "use_speakers", {}, False),
    (N_("Mixer"), "mixer_toggle", {}, False),
    (N_("Key sounds"), "keys_toggle", {}, False),
    (N_("Stop sounds"), "stop_sounds", {}, False),
    (N_("Undo"), "undo", {}, False),
    (N_("Redo"), "redo", {}, False),
    (N_("Reset the count of dropouts"), "xrun_reset", {}, False),
    (N_("Show window"), "show_window", {}, False),
    (N_("Quit dp"), "quit", {}, False),
]


def favourites() -> Iterator[Favourite]:
    for label, action, params, held in FAVOURITES:
        yield tr(label), action, params, held
    for slot, label in enumerate(SLOT_LABELS):
        yield tr("Slot {slot}", slot=tr(label)), "switch_preset_slot", {"slot": slot}, False
    for index in range(4):
        yield tr("Bypass effect {number}", number=index + 1), "plugin_bypass", {"index": index}, False
    for label, action, params, held in RARER:
        yield tr(label), action, params, held


def volume_label(target: str) -> str:
    return tr("Input gain") if target == "input" else tr(VOLUMES[target].label)


def _fader_label(state: AppState, action: str, params: Params) -> str:
    """The name that a volume or an effect's parameter has on its own page. Empty for anything else."""
    if action == "set_volume" and params.get("target") in VOLUMES and not params.get("value"):
        return volume_label(params["target"])
    if action == "set_parameter" and not params.get("value"):
        with contextlib.suppress(LookupError, RefusedError):  # This slot may have no such effect.
            effect = effect_at(state, params["index"], params.get("track", MICROPHONE))
            parameter = {p.name: p for p in parameters_of(state, effect)}[params["name"]]
            return f"{readouts.name_of(state, effect)}: {readouts.label_of(effect, parameter)}"
    return ""


def label_of(state: AppState, action: str, params: Params, held: bool) -> str:
    def detail(key: str, value: Any) -> str:
        if key == "track" or (
            key in ("to", "by") and "track" in params and action not in ("move_effect", "move_track")
        ):
            for track in state.setup.mixer.tracks:
                if track.id == value:
                    return track.name if key == "track" else f"{key} {track.name}"
        return str(value) if action == "recall_scene" else f"{key} {value}"

    if not held and (fader := _fader_label(state, action, params)):
        return fader
    named = (label for label, *binding in favourites() if binding == [action, params, held])
    details = ", ".join(detail(key, value) for key, value in params.items() if key != "value" or value)
    words = tr(action.replace("_", " ").capitalize()) + ":" * bool(details)
    return next(named, " ".join(filter(None, [words, details, tr("while held") * held])))


def parameter_options(ui: Ui, bind: Bind, track: int) -> Iterator[Option]:
    def parameters(index: int, state: AppState) -> Iterator[Option]:
        which = {"index": index} if track == MICROPHONE else {"track": track, "index": index}
        effect = effect_at(state, index, track)
        for p in parameters_of(state, effect)[:200]:
            yield Option(
                p.label if effect.plugin else tr(p.label),
                functools.partial(bind, "set_parameter", {**which, "name": p.name}, False),
            )

    for index, effect in enumerate(chain_of(ui.state, track)):
        label = effect.label(ui.state.catalogue)
        label = label if effect.name or effect.plugin else tr(label)
        page = menu(label, functools.partial(parameters, index))
        yield Option(tr("A parameter of {label}", label=label), functools.partial(ui.open, page), tr("Fader"))
