"""A control for each kind of parameter: a knob or a fader for a number, a switch, or a few choices."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

from kivy.uix.widget import Widget

from dp.effects.editors.readouts import is_switch, label_of, readout, setting
from dp.language import tr
from dp.state.effect import Parameter
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.editor.edited import Edited
from dp.ui_kivy.graphs.plot import INKS
from dp.ui_kivy.theme import TARGET, Colour, u
from dp.ui_kivy.widgets.basics import Box, Field, Text, card, note, row, scroll, sized, stack
from dp.ui_kivy.widgets.button import action_button, lit
from dp.ui_kivy.widgets.fader import Draggable, Fader, Scale
from dp.ui_kivy.widgets.forms import grid
from dp.ui_kivy.widgets.knob import Knob
from dp.ui_kivy.widgets.switch import SlideSwitch
from dp.ui_kivy.widgets.typed import Typeable

MOST_SHOWN = 40
KNOB_HEIGHT, WIDEST_KNOB = 92, 130


def _value(edited: Edited, parameter: Parameter, state: AppState) -> float:
    return setting(edited.effect(state), parameter)


def _words(edited: Edited, parameter: Parameter, state: AppState) -> str:
    return readout(state, edited.effect(state), parameter)


def _label(edited: Edited, parameter: Parameter) -> str:
    return label_of(edited.effect(edited.ui.state), parameter)


def _typeable(edited: Edited, parameter: Parameter, build: Callable[[], Draggable], **options: Any) -> Typeable:
    ui, which = edited.ui, {**edited.which, "name": parameter.name}
    return Typeable(
        build,
        lambda: _words(edited, parameter, ui.state),
        lambda text: ui.act("type_parameter", **which, text=text),
        lambda: ui.act("set_parameter", **which, value=parameter.default),
        **options,
    )


def knob(edited: Edited, parameter: Parameter, label: str = "", colour: Colour = INKS["after"]) -> Widget:
    build = functools.partial(
        Knob,
        edited.ui,
        parameter.label,
        label or _label(edited, parameter),
        "set_parameter",
        {**edited.which, "name": parameter.name},
        functools.partial(_words, edited, parameter),
        Scale(parameter, functools.partial(_value, edited, parameter)),
        colour,
    )
    return _typeable(edited, parameter, build, orientation="vertical", size_hint_max_x=u(WIDEST_KNOB))


def knob_row(knobs: Sequence[Widget]) -> Box:
    """Returns a row of knobs, centred if they do not fill its width."""
    return row(Widget(size_hint_x=0.01), *knobs, Widget(size_hint_x=0.01), height=KNOB_HEIGHT, gap=2)


def _fader(edited: Edited, parameter: Parameter) -> Widget:
    build = functools.partial(
        Fader,
        edited.ui,
        _label(edited, parameter),
        "set_parameter",
        {**edited.which, "name": parameter.name},
        functools.partial(_words, edited, parameter),
    )
    return _typeable(edited, parameter, build, **sized(height=TARGET))


def switch(edited: Edited, parameter: Parameter) -> Widget:
    def detail(state: AppState) -> str:
        """Returns a plugin's own name for the switch's position, or "" if that is just On or Off."""
        words = _words(edited, parameter, state)
        return "" if words.casefold() in ("on", "off", tr("On").casefold(), tr("Off").casefold()) else words

    return SlideSwitch(
        edited.ui,
        _label(edited, parameter),
        lambda state: bool(_value(edited, parameter, state)),
        "set_parameter",
        lambda on: {**edited.which, "name": parameter.name, "value": float(on)},
        name=parameter.label,
        detail=detail,
    )


def _choices(edited: Edited, parameter: Parameter) -> Widget:
    def choice(number: int, label: str) -> Widget:
        params = {**edited.which, "name": parameter.name, "value": number}
        button = action_button(edited.ui, tr(label), "set_parameter", params, name=label, text_size=12)
        return lit(edited.ui, button, lambda state: _value(edited, parameter, state) == number)

    buttons = [choice(*pair) for pair in enumerate(parameter.choices)]
    title = Text(_label(edited, parameter), 12, theme.DIM, **sized(height=16))
    return stack(title, *grid(buttons, min(3, len(buttons)), TARGET, gap=4), gap=4)


def list_control(edited: Edited, parameter: Parameter) -> Widget:
    return (switch if is_switch(parameter) else _choices if parameter.choices else _fader)(edited, parameter)


def parameter_list(edited: Edited) -> Widget:
    """Returns a card with a control for each parameter. A long list gets a search: a plugin may have a thousand."""
    shown, parameters = stack(gap=6), edited.parameters.values()

    def show(text: str) -> None:
        fitting = [p for p in parameters if text.casefold() in p.label.casefold()]
        hidden = len(fitting) - MOST_SHOWN
        more = [note(tr("{count} more. Search to find them.", count=hidden))] if hidden > 0 else []
        shown.fill([*(list_control(edited, p) for p in fitting[:MOST_SHOWN]), *more])

    show("")
    search = [Field(hint=tr("Search parameters, then Enter"), on_enter=show)] if len(parameters) > MOST_SHOWN else []
    return card(*search, scroll(shown), stretch=True)
