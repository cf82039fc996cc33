"""The menu that asks what a hotkey or a MIDI control should do."""

import functools
from collections.abc import Iterator

from dp.language import tr
from dp.state.faders import VOLUMES
from dp.state.mixer import MICROPHONE
from dp.state.model import AppState
from dp.ui_kivy.pages.bindable import Bind, favourites, parameter_options, volume_label
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.forms import Option, menu


def action_menu(ui: Ui, bind: Bind, faders: bool) -> Page:
    def options(state: AppState) -> Iterator[Option]:
        if state.desk.enabled:
            from dp.ui_kivy.mixer.bindable import mixer_options  # Loaded only for those who use the mixer.

            yield from mixer_options(ui, bind, faders)
        if faders:
            for target in VOLUMES:
                choose = functools.partial(bind, "set_volume", {"target": target}, False)
                yield Option(volume_label(target), choose, tr("Fader"))
            yield from parameter_options(ui, bind, MICROPHONE)
        for label, *binding in favourites():
            yield Option(label, functools.partial(bind, *binding))  # type: ignore[arg-type]

    return menu(tr("What should it do?"), options)
