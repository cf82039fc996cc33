"""Menu options for binding a hotkey or a MIDI control to the mixer."""

import functools
from collections.abc import Iterator
from typing import Any

from dp.language import tr
from dp.state.edits import chain_of, track_of
from dp.state.faders import GAIN, PAN
from dp.state.model import AppState
from dp.ui_kivy.mixer.choosing import track_menu
from dp.ui_kivy.mixer.words import effect_text
from dp.ui_kivy.pages.bindable import Bind, parameter_options
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.forms import Option, long_menu, menu


def _track_options(ui: Ui, bind: Bind, faders: bool, id: int, state: AppState) -> Iterator[Option]:
    def option(label: str, action: str, detail: str = "", held: bool = False, **params: Any) -> Option:
        return Option(label, functools.partial(bind, action, {"track": id, **params}, held), detail)

    if faders:
        yield option(tr(GAIN.label), "set_track_gain", tr("Fader"))
        yield option(tr(PAN.label), "set_track_pan", tr("Fader"))
    yield option(tr("Mute"), "mute_track")
    yield option(tr("Mute while held"), "mute_track", held=True)
    yield option(tr("Solo"), "solo_track")
    yield option(tr("Solo while held"), "solo_track", held=True)
    yield option(tr("Arm"), "arm_track")
    if faders:
        for send in track_of(state, id).sends:
            label, named = (
                tr("Send to {name}", name=track_of(state, send.to).name),
                {"name": send.name} if send.name else {},
            )
            which: dict[str, Any] = {"to": send.to, **named}
            yield option(f"{label} ({send.name})" if send.name else label, "set_send_gain", tr("Fader"), **which)
        yield from parameter_options(ui, bind, id)
    for index, effect in enumerate(chain_of(state, id)):
        yield option(tr("Bypass {name}", name=effect_text(state, effect)), "plugin_bypass", index=index)


def mixer_options(ui: Ui, bind: Bind, faders: bool) -> Iterator[Option]:
    def open_track(id: int) -> None:
        ui.open(menu(track_of(ui.state, id).name, functools.partial(_track_options, ui, bind, faders, id)))

    def scenes(state: AppState) -> Iterator[Option]:
        for scene in state.setup.mixer.scenes:
            yield Option(scene.name, functools.partial(bind, "recall_scene", {"name": scene.name}, False))

    yield Option(tr("A track of the mixer"), lambda: ui.open(track_menu(tr("Which track?"), open_track)))
    yield Option(
        tr("Recall a scene"), lambda: ui.open(long_menu(tr("Which scene?"), scenes, tr("No scene is saved yet.")))
    )
