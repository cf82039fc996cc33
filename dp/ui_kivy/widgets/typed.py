"""Lets the value of a fader or a knob be typed, or reset, in the control's own place."""

import math
from collections.abc import Callable
from typing import Any

from kivy.clock import Clock

from dp.language import tr
from dp.state.faders import CEILING, HEADROOM, PAN, VOLUMES
from dp.state.model import AppState
from dp.state.quantities import parse_pan, parse_quantity
from dp.ui_kivy.theme import TARGET, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Field, sized
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.fader import Draggable, Fader, Scale


class ValueField(Field):
    """Sends what was typed when it loses the focus, whether to Enter or to a click elsewhere."""

    def __init__(self, shown: str, typed: Callable[[str], object]) -> None:
        super().__init__(shown)
        self._shown, self.padding = shown, (u(8), u(12))
        self.bind(focus=lambda _, focus: typed(self.text) if not focus and self.text not in (shown, "") else None)

    def cancel(self) -> None:
        self.text, self.focus = self._shown, False


class Typeable(Box):
    """A tap on the control, or Enter, swaps it for a field and Reset. A right click resets at once."""

    def __init__(
        self,
        build: Callable[[], Draggable],
        text: Callable[[], str],
        typed: Callable[[str], object],
        reset: Callable[[], object],
        **options: Any,
    ) -> None:
        super().__init__(gap=4, **options)
        self._build, self._text, self._typed, self._reset = build, text, typed, reset
        self._show_control()

    def _show_control(self, *_: object) -> None:
        control = self._build()
        control.tapped, control.reset = self._show_field, self._reset
        self.padding = 0
        self.fill([control])

    def _show_field(self) -> None:
        def cancel_and_reset() -> None:
            field.cancel()
            self._reset()

        field = ValueField(self._text(), self._typed)
        # Reset acts on touch down, because on release the field loses focus and both are removed.
        reset = Pad(tr("Reset"), cancel_and_reset, name="Reset", instant=True, text_size=13, **sized(height=TARGET))
        reset.size_hint_x = 1 if self.orientation == "vertical" else 0.5
        self.fill([field, reset])
        field.focus = True
        field.select_all()
        field.bind(focus=lambda *_: Clock.schedule_once(self._show_control))


def typeable_fader(
    ui: Ui, scale: Scale, text: Callable[[AppState], str], build: Callable[[], Fader], send: Callable[[float], object]
) -> Typeable:
    """Returns a fader whose value can be typed in the scale's unit. A value out of range is clamped."""
    parameter = scale.parameter

    def typed(answer: str) -> None:
        if parameter.name == PAN.name:
            value, advice = parse_pan(answer), tr("Type a side and a percentage, such as L 30.")
        else:
            quantity = parse_quantity(answer)
            value, advice = quantity.in_unit(parameter.unit) if quantity else None, tr("Type a number.")
        if value is None:
            ui.toast("warning", advice)
        else:
            send(parameter.nearest(value))

    return Typeable(build, lambda: text(ui.state), typed, lambda: send(parameter.default), **sized(height=TARGET))


def scale_fader(ui: Ui, action: str, params: dict[str, Any], scale: Scale, words: Callable[[float], str]) -> Typeable:
    """Returns a typeable fader that sends its value as the `scale.key` argument of `action`."""

    def text(state: AppState) -> str:
        return words(scale.read(state))

    return typeable_fader(
        ui,
        scale,
        text,
        lambda: Fader(ui, tr(scale.parameter.label), action, params, text, scale),
        lambda value: ui.act(action, **params, **{scale.key: value}),
    )


def _in_decibels(
    ui: Ui,
    label: str,
    action: str,
    params: dict[str, Any],
    text: Callable[[AppState], str],
    value_for: Callable[[float], float],
    default: float,
) -> Typeable:
    def typed(answer: str) -> None:
        if quantity := parse_quantity(answer):
            ui.act(action, **params, value=value_for(quantity.number))
        else:
            ui.toast("warning", tr("Type a number of decibels, such as -6."))

    return Typeable(
        lambda: Fader(ui, label, action, params, text),
        lambda: text(ui.state),
        typed,
        lambda: ui.act(action, **params, value=default),
        **sized(height=TARGET),
    )


def volume_fader(ui: Ui, label: str, target: str) -> Typeable:
    scale = VOLUMES[target]

    def text(state: AppState) -> str:
        value = getattr(state.setup, scale.name)
        return f"{20 * math.log10(value):+.1f} dB" if value else tr("silent")

    def gain(db: float) -> float:
        return scale.nearest(10 ** (min(db, 100) / 20))

    return _in_decibels(ui, label, "set_volume", {"target": target}, text, gain, scale.default)


def ceiling_fader(ui: Ui) -> Typeable:
    def text(state: AppState) -> str:
        return f"{state.setup.guard.ceiling_db:.1f} dB"

    return _in_decibels(ui, tr(CEILING.label), "set_safety_limiter_ceiling", {}, text, CEILING.nearest, CEILING.default)


def headroom_fader(ui: Ui) -> Typeable:
    def text(state: AppState) -> str:
        return f"{state.setup.guard.headroom_db:.1f} dB"

    return _in_decibels(ui, tr(HEADROOM.label), "set_headroom", {}, text, HEADROOM.nearest, HEADROOM.default)
