"""The menu that asks what a hotkey or a MIDI control should do."""

import contextlib
import functools
from collections.abc import Iterator

from dp.language import tr
from dp.state import bindings
from dp.state.event import ACTIONS, RefusedError
from dp.state.faders import VOLUMES
from dp.state.mixer import MICROPHONE
from dp.state.model import AppState
from dp.ui_kivy.pages.bindable import Bind, favourites, label_of, parameter_options
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.forms import Option, menu


def action_menu(ui: Ui, bind: Bind, faders: bool) -> Page:
    def options(state: AppState) -> Iterator[Option]:
        if state.desk.enabled:
            from dp.ui_kivy.mixer.bindable import mixer_options  # Loaded only for those who use the mixer.

            yield from mixer_options(ui, bind, faders)
        if faders:
            for target, scale in VOLUMES.items():
                choose = functools.partial(bind, "set_volume", {"target": target}, False)
                yield Option(tr("Input gain") if target == "input" else tr(scale.label), choose, tr("Fader"))
            yield from parameter_options(ui, bind, MICROPHONE)
        for label, *binding in favourites():
            yield Option(label, functools.partial(bind, *binding))  # type: ignore[arg-type]
        for action in sorted(ACTIONS.keys() - {favourite[1] for favourite in favourites()}):
            with contextlib.suppress(RefusedError):
                bindings.check(action, {})
                yield Option(label_of(state, action, {}, False), functools.partial(bind, action, {}, False))

    return menu(tr("What should it do?"), options)
