"""One effect's controls, generated from its parameters, beside what it is doing to the sound."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.effects.catalogue import BUILT_INS
from dp.effects.eq import response_db
from dp.state.edits import chain_of
from dp.state.effect import Effect, Parameter
from dp.state.events.chain import effect_at, parameters_of, status_of
from dp.state.mixer import MICROPHONE
from dp.state.model import AppState
from dp.state.snapshot import SPECTRUM_HZ, Telemetry, TrackReading
from dp.ui_kivy import theme
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, Field, card, column, live_text, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.displays import Graph, framed, gauge, meter, spectrum
from dp.ui_kivy.widgets.fader import Fader
from dp.ui_kivy.widgets.forms import Option, ask, menu, segments, setting, titled, toggle

MOST_SHOWN = 40
READINGS = {
    "voice": ("Voice", (0, 1), "{:.0%}"),
    "loudness_lufs": ("Loudness", (-60, 0), "{:.0f} LUFS"),
    "gain_db": ("Gain", (-24, 24), "{:+.1f} dB"),
    "reduction_db": ("Reduction", (0, 24), "{:.1f} dB"),
}


def _value(effect: Effect, parameter: Parameter) -> float:
    return parameter.nearest(effect.values.get(parameter.name, parameter.default))


def display(state: AppState, effect: Effect, parameter: Parameter) -> str:
    value, status = _value(effect, parameter), status_of(state, effect)
    if status and parameter.name in status.texts:
        return status.texts[parameter.name]
    if parameter.choices:
        return parameter.choices[int(value)]
    decimals = 0 if abs(value) >= 100 else 1 if abs(value) >= 2 or parameter.unit else 2
    return f"{value:.{decimals}f} {parameter.unit}".strip()


def summary(state: AppState, effect: Effect) -> str:
    if effect.plugin:
        return "Plugin"
    telling = [p for p in parameters_of(state, effect) if len(p.choices) != 2][:2]
    return ", ".join(f"{p.label} {display(state, effect, p)}" for p in telling)


def effect_menu(ui: Ui, track: int, index: int) -> Page:
    def options(state: AppState) -> Iterator[Option]:
        effect = effect_at(state, index, track)
        rename = ask(
            "Name this effect", effect.name, lambda name: ui.act("rename_effect", track=track, index=index, name=name)
        )
        yield Option("Edit", lambda: ui.open(page(track, effect.id)))
        yield Option("Rename", lambda: ui.open(rename))
        yield Option(
            "Switch on" if effect.bypassed else "Bypass", lambda: ui.act("plugin_bypass", track=track, index=index)
        )
        yield Option("Remove", lambda: ui.act("remove_effect", track=track, index=index))

    return menu(effect_at(ui.state, index, track).label(ui.state.catalogue), options)


def _control(ui: Ui, track: int, index: int, parameter: Parameter) -> Widget:
    which = {"track": track, "index": index, "name": parameter.name}
    if not parameter.choices:
        return Fader(
            ui, parameter.label, "set_parameter", which, lambda s: display(s, effect_at(s, index, track), parameter)
        )
    choices = {label: number for number, label in enumerate(parameter.choices)}
    picker = segments(
        ui, lambda s: _value(effect_at(s, index, track), parameter), "set_parameter", "value", choices, **which
    )
    picker.size_hint_x = 0.45 if len(choices) == 2 else 2.6
    return setting(parameter.label, picker)


def _controls(ui: Ui, track: int, index: int, parameters: tuple[Parameter, ...]) -> Widget:
    """Some plugins have a thousand, so those get a search."""
    shown = rebuilt(ui, lambda _: 0, lambda _: [])

    def show(text: str) -> None:
        fitting = [p for p in parameters if text.casefold() in p.label.casefold()]
        more = [note(f"{len(fitting) - MOST_SHOWN} more. Search to find them.")] if len(fitting) > MOST_SHOWN else []
        shown.fill([*(_control(ui, track, index, p) for p in fitting[:MOST_SHOWN]), *more])

    show("")
    search = [Field(hint="Search parameters, then Enter", on_enter=show)] if len(parameters) > MOST_SHOWN else []
    return card(*search, scroll(shown), stretch=True, size_hint_x=1.25)


def _reading(effect_id: int, name: str, telemetry: Telemetry) -> float:
    return telemetry.effects[effect_id][name]


def _displays(ui: Ui, track: int, index: int, effect: Effect) -> Iterator[Widget]:
    if effect.kind == "eq":
        curve, effect_type = Graph(-18, 18, 6), ui.state.catalogue["eq"]
        ui.bind(
            curve,
            lambda s: effect_at(s, index, track).settings(effect_type),
            lambda values: curve.plot(theme.YELLOW, [response_db(values, hz, 48000) for hz in SPECTRUM_HZ]),
        )
        yield framed(curve, ("Curve, ±18 dB", theme.YELLOW))
    if track == MICROPHONE:  # The only one whose spectrum is measured.
        yield spectrum(ui)
    else:
        yield card(meter(ui, "OUT", lambda telemetry: telemetry.tracks.get(track, TrackReading())))
    names = [name for name in getattr(BUILT_INS.get(effect.kind), "gauges", ()) if name in READINGS]
    if names:
        yield card(
            *(gauge(ui, READINGS[n][0], functools.partial(_reading, effect.id, n), *READINGS[n][1:]) for n in names)
        )
    if effect.plugin:
        yield _plugin_card(ui, track, index)
    if track != MICROPHONE and effect.kind != "eq":
        yield Widget()


def _plugin_card(ui: Ui, track: int, index: int) -> Box:
    def phase(state: AppState) -> str:
        status = status_of(state, effect_at(state, index, track))
        return status.phase if status else ""

    def button(now: str) -> list[Widget]:
        text, action = {
            "untrusted": ("Trust this file", "trust_plugin"),
            "disabled": ("Try again", "retry_plugin"),
        }.get(now, ("Open its window", "plugin_editor"))
        return [action_button(ui, text, action, {"track": track, "index": index}, colour=theme.ACCENT)]

    def marked(state: AppState) -> bool:
        plugin = effect_at(state, index, track).plugin
        return bool(plugin and plugin.silence_if_it_fails)

    reason = live_text(ui, lambda s: getattr(status_of(s, effect_at(s, index, track)), "reason", "Loading"))
    return card(
        reason,
        rebuilt(ui, phase, button, row()),
        toggle(ui, "Silence if it fails", marked, "silence_if_it_fails", track=track, index=index),
    )


def page(track: int, effect_id: int) -> Page:
    def place(state: AppState) -> tuple[int, str, tuple[Parameter, ...]] | None:
        found = ((i, e) for i, e in enumerate(chain_of(state, track)) if e.id == effect_id)
        return next(((i, e.label(state.catalogue), parameters_of(state, e)) for i, e in found), None)

    def build(ui: Ui, where: tuple[int, str, tuple[Parameter, ...]] | None) -> list[Widget]:
        if not where:
            return [titled(ui, "This effect is no longer in the chain", Widget())]
        index, label, parameters = where
        body = Box(
            _controls(ui, track, index, parameters),
            column(*_displays(ui, track, index, effect_at(ui.state, index, track))),
        )
        more = Pad("More", lambda: ui.open(effect_menu(ui, track, index)), **sized(width=80))
        return [titled(ui, label, body, tools=[more])]

    return lambda ui: rebuilt(ui, place, functools.partial(build, ui), Box())
