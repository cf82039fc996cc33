"""Editing a lane's hold effect. `set_hold` replaces the whole effect, so each control sends a changed copy."""

import contextlib
import functools
from collections.abc import Callable, Iterator
from typing import Any

from attrs import evolve
from kivy.uix.widget import Widget

from dp.effects.editors.readouts import quantity
from dp.language import N_, tr
from dp.state.codec import dump
from dp.state.effect import Parameter
from dp.state.event import RefusedError
from dp.state.events.lanes import lane_named
from dp.state.faders import HOLD_TIMES, WET_RANGE
from dp.state.model import AppState
from dp.state.soundboard import HOLD_PRESETS, Hold, Sweep
from dp.ui_kivy import theme
from dp.ui_kivy.keys.words import track_text
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, heading, note, rebuilt, row, sized
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.fader import Fader, Scale
from dp.ui_kivy.widgets.forms import Option, chooser, long_menu, menu
from dp.ui_kivy.widgets.typed import Typeable, typeable_fader

USUAL = Hold("low_pass")
EFFECTS = tuple(dict.fromkeys(hold.effect for hold in HOLD_PRESETS.values()))
CURVES = {"linear": N_("Linear"), "exponential": N_("Exponential"), "s": N_("S curve")}
PLACES = {"bus": N_("This lane's bus"), "lane": N_("This lane"), "microphone": N_("The microphone")}


class _PartFader(Fader):
    def __init__(
        self,
        ui: Ui,
        label: str,
        action: str,
        text: Callable[[AppState], str],
        scale: Scale,
        send: Callable[[float], None],
    ) -> None:
        super().__init__(ui, label, action, {}, text, scale)
        self._send_value = send

    def send(self, key: str, value: float) -> None:
        self._send_value(value)


def part_fader(ui: Ui, label: str, scale: Scale, send: Callable[[float], None], action: str = "set_hold") -> Typeable:
    """Returns a fader for one number in a compound value, such as a Hold. `send` builds and sends the whole."""

    def text(state: AppState) -> str:
        return quantity(scale.parameter, scale.read(state))

    return typeable_fader(ui, scale, text, lambda: _PartFader(ui, label, action, text, scale, send), send)


class _Editor:
    def __init__(self, ui: Ui, lane: str) -> None:
        self._ui, self._lane = ui, lane

    def shape(self, state: AppState) -> tuple[str, frozenset[str]] | None:
        """Returns the part of the hold effect that decides which controls are shown."""
        hold = lane_named(state, self._lane).hold
        return (hold.effect, frozenset(hold.sweeps)) if hold else None

    def controls(self, shape: tuple[str, frozenset[str]] | None) -> Iterator[Widget]:
        ui = self._ui
        presets = menu(tr("Hold effect presets"), self._presets)
        yield heading(tr("Hold effect"))
        if not shape:
            yield note(tr("An effect that comes in while the key is down, and sweeps the longer it is held."))
            yield row(Pad(tr("Add a hold effect"), lambda: ui.open(presets), colour=theme.ACCENT))
            return
        effect, swept = ui.state.catalogue[shape[0]], shape[1]
        remove = Pad(tr("No effect"), lambda: ui.act("set_hold", lane=self._lane))
        yield row(Pad(tr("Load a preset"), lambda: ui.open(presets)), remove)
        yield chooser(ui, tr("Effect"), lambda _: tr(effect.label), lambda: menu(tr("Effect"), self._effects))
        yield chooser(ui, tr("Acts on"), self._place_text, lambda: long_menu(tr("It acts on"), self._places, ""))
        for parameter in effect.parameters:
            yield from self._parameter(parameter, parameter.name in swept)
        yield from map(self._wet, WET_RANGE)
        yield chooser(
            ui, tr("Curve"), lambda state: tr(CURVES[self._hold(state).curve]), lambda: menu(tr("Curve"), self._curves)
        )
        yield from map(self._time, HOLD_TIMES)

    def _hold(self, state: AppState | None = None) -> Hold:
        # If the lane has lost its hold effect, USUAL stands in until these controls are removed.
        return lane_named(state or self._ui.state, self._lane).hold or USUAL

    def _change(self, **changes: Any) -> None:
        with contextlib.suppress(RefusedError):  # The lane was removed while a menu was open.
            self._ui.move("set_hold", "hold", dump(evolve(self._hold(), **changes)), lane=self._lane)

    def _option(self, label: str, detail: str = "", **changes: Any) -> Option:
        current = evolve(self._hold(), **changes) == self._hold()
        return Option(label, functools.partial(self._change, **changes), detail, current)

    def _presets(self, state: AppState) -> Iterator[Option]:
        for name, hold in HOLD_PRESETS.items():
            labels = [tr(p.label).lower() for p in state.catalogue[hold.effect].parameters if p.name in hold.sweeps]
            load = functools.partial(self._ui.act, "set_hold", lane=self._lane, preset=name)
            yield Option(tr(name.replace("_", " ").capitalize()), load, tr("Sweeps {labels}", labels=", ".join(labels)))

    def _effects(self, state: AppState) -> Iterator[Option]:
        for effect in EFFECTS:
            afresh: dict[str, Any] = {} if effect == self._hold().effect else {"sweeps": {}, "values": {}}
            yield self._option(tr(state.catalogue[effect].label), effect=effect, **afresh)

    def _curves(self, _: AppState) -> Iterator[Option]:
        return (self._option(tr(label), curve=curve) for curve, label in CURVES.items())

    def _places(self, state: AppState) -> Iterator[Option]:
        yield from (self._option(tr(label), on=on, lane="") for on, label in PLACES.items())
        for lane in state.setup.profiles.active.lanes:
            if lane.sound and lane.name != self._lane:
                yield self._option(lane.name, tr("Lane"), on="lane", lane=lane.name)
        for track in state.setup.mixer.tracks if state.desk.enabled else ():
            yield self._option(track.name, tr("Mixer track"), on="track", track=track.id, lane="")

    def _place_text(self, state: AppState) -> str:
        hold = self._hold(state)
        if hold.on == "track":
            return track_text(state, hold.track)
        return tr("Lane {lane}", lane=hold.lane) if hold.on == "lane" and hold.lane else tr(PLACES[hold.on])

    def _wet(self, p: Parameter) -> Typeable:
        def send(value: float) -> None:
            self._change(wet=evolve(self._hold().wet, **{p.name: value}))

        return part_fader(self._ui, tr(p.label), Scale(p, lambda state: getattr(self._hold(state).wet, p.name)), send)

    def _time(self, p: Parameter) -> Typeable:
        scale = Scale(p, lambda state: getattr(self._hold(state), p.name))
        return part_fader(self._ui, tr(p.label), scale, lambda value: self._change(**{p.name: value}))

    def _parameter(self, p: Parameter, swept: bool) -> list[Widget]:
        ui = self._ui

        def fixed(state: AppState) -> float:
            return p.nearest(self._hold(state).values.get(p.name, p.default))

        def values(value: float) -> dict[str, float]:
            return {**self._hold().values, p.name: value}

        def sweep(state: AppState) -> Sweep:
            return self._hold(state).sweeps.get(p.name) or Sweep(fixed(state), fixed(state))

        def end(label: str, which: str) -> Typeable:
            def send(value: float) -> None:
                self._change(sweeps={**self._hold().sweeps, p.name: evolve(sweep(ui.state), **{which: value})})

            return part_fader(ui, label, Scale(p, lambda state: getattr(sweep(state), which)), send)

        def flip() -> None:
            others = {name: each for name, each in self._hold().sweeps.items() if name != p.name}
            if swept:
                self._change(sweeps=others, values=values(sweep(ui.state).end))
            else:
                kept = {name: value for name, value in self._hold().values.items() if name != p.name}
                self._change(sweeps={**others, p.name: sweep(ui.state)}, values=kept)

        def choices(_: AppState) -> Iterator[Option]:
            return (self._option(tr(label), values=values(number)) for number, label in enumerate(p.choices))

        if p.choices:
            return [
                chooser(
                    ui, tr(p.label), lambda state: tr(p.choices[int(fixed(state))]), lambda: menu(tr(p.label), choices)
                )
            ]
        word, colour = (tr("Swept"), theme.ACCENT) if swept else (tr("Fixed"), theme.RAISED)
        switch = Pad(word, flip, colour=colour, name=f"Sweep {p.label}", **sized(width=60))
        if swept:
            return [
                row(end(tr("{label} from", label=tr(p.label)), "start"), switch),
                row(end(tr("{label} to", label=tr(p.label)), "end"), Widget(**sized(width=60))),
            ]
        return [
            row(part_fader(ui, tr(p.label), Scale(p, fixed), lambda value: self._change(values=values(value))), switch)
        ]


def hold_editor(ui: Ui, lane: str) -> Box:
    editor = _Editor(ui, lane)
    return rebuilt(ui, editor.shape, editor.controls)
