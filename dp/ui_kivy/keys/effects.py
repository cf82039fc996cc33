"""The effects that are always on a lane's sound: their list, and a page for each."""

import functools
from collections.abc import Iterator
from typing import get_args

from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.effect import Parameter
from dp.state.events.lanes import lane_effect, lane_named
from dp.state.model import AppState
from dp.state.soundboard import LaneEffectKind
from dp.ui_kivy import theme
from dp.ui_kivy.keys.hold import part_fader
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, card, heading, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, action_button, lit
from dp.ui_kivy.widgets.fader import Scale
from dp.ui_kivy.widgets.forms import Option, chooser, grid, long_menu, menu, titled


def _control(ui: Ui, lane: str, index: int, p: Parameter) -> Widget:
    def read(state: AppState) -> float:
        return p.nearest(lane_effect(state, lane, index).values.get(p.name, p.default))

    def send(value: float) -> None:
        ui.move("set_lane_effect", "values", {p.name: p.nearest(value)}, lane=lane, index=index)

    def choices(state: AppState) -> Iterator[Option]:
        for number, label in enumerate(p.choices):
            yield Option(tr(label), functools.partial(send, number), current=number == read(state))

    if p.choices:
        return chooser(ui, tr(p.label), lambda s: tr(p.choices[int(read(s))]), lambda: menu(tr(p.label), choices))
    return part_fader(ui, tr(p.label), Scale(p, read), send, "set_lane_effect")


def _page(lane: str, index: int) -> Page:
    def kinds(state: AppState) -> list[str]:
        lanes = [each for each in state.setup.profiles.active.lanes if each.name == lane]
        return [effect.kind for each in lanes for effect in each.effects[index : index + 1]]

    def build(ui: Ui, found: list[str]) -> list[Widget]:
        if not found:
            return [titled(ui, tr("This effect is no longer on the lane"), Widget())]
        effect = ui.state.catalogue[found[0]]
        controls = [_control(ui, lane, index, parameter) for parameter in effect.parameters]
        return [titled(ui, f"{lane}: {tr(effect.label)}", scroll(card(*grid(controls, 2, TARGET, 12))))]

    return lambda ui: rebuilt(ui, kinds, functools.partial(build, ui), Box())


def _row(ui: Ui, lane: str, index: int, kind: str) -> Box:
    label, which = tr(ui.state.catalogue[kind].label), {"lane": lane, "index": index}

    def is_on(state: AppState) -> bool:
        return not lane_effect(state, lane, index).bypassed

    def small(icon: str, name: str, action: str, **params: int) -> Pad:
        return action_button(ui, "", action, {**which, **params}, icon=icon, name=name, **sized(width=TARGET))

    def flip() -> None:
        ui.act("set_lane_effect", **which, bypassed=is_on(ui.state))

    switch = Pad("", flip, name=tr("Bypass {name}", name=label), **sized(width=56))
    ui.lock_in_panic(switch, "set_lane_effect")
    return row(
        lit(ui, switch, is_on, (tr("Off"), tr("On")), theme.ACCENT, theme.DEEP),
        Pad(label, lambda: ui.open(_page(lane, index)), halign="left"),
        *([small("arrow-up", tr("Move {name} up", name=label), "set_lane_effect", to=index - 1)] if index else []),
        small("x", tr("Remove {name}", name=label), "remove_lane_effect"),
        gap=6,
    )


def effect_list(ui: Ui, lane: str) -> Box:
    def options(state: AppState) -> Iterator[Option]:
        for kind in get_args(LaneEffectKind):
            add = functools.partial(ui.act, "add_lane_effect", lane=lane, kind=kind)
            yield Option(tr(state.catalogue[kind].label), add)

    def build(kinds: list[str]) -> Iterator[Widget]:
        yield heading(tr("Always on"))
        yield from (_row(ui, lane, index, kind) for index, kind in enumerate(kinds))
        if not kinds:
            yield note(tr("Effects on this lane's own sound, whether its key is held or not."))
        add = Pad(tr("Add an effect"), lambda: ui.open(long_menu(tr("Add an effect"), options, "")), icon="plus")
        ui.lock_in_panic(add, "add_lane_effect")
        yield row(add)

    return rebuilt(ui, lambda state: [str(effect.kind) for effect in lane_named(state, lane).effects], build)
