"""The editor's page: its header, and the layout for each kind of effect."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.effects.editors.descriptions import DESCRIPTIONS
from dp.effects.editors.graphs import VIEWS
from dp.effects.editors.readouts import name_of
from dp.language import tr, tr_message
from dp.state.edits import chain_of
from dp.state.effect import Parameter
from dp.state.events.chain import effect_at, parameters_of, status_of
from dp.state.mixer import MICROPHONE
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.editor import controls, views
from dp.ui_kivy.editor.bands import BandsEditor
from dp.ui_kivy.editor.edited import Edited
from dp.ui_kivy.pages import noise_model
from dp.ui_kivy.theme import TARGET, u
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, Text, card, column, live_text, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, action_button, lit
from dp.ui_kivy.widgets.forms import Option, ask, back_button, menu, titled
from dp.ui_kivy.widgets.switch import SlideSwitch

Place = tuple[int, str, tuple[Parameter, ...]]
FIGURE_WIDTH, LOUDNESS_WIDTH, SIDE_WIDTH, CHOICES_WIDTH = 84, 104, 300, 240
GRAPHS = {"transfer": views.transfer, "removal": views.removal, "loudness": views.loudness, "spectrum": views.spectrum}


def effect_menu(ui: Ui, track: int, index: int) -> Page:
    def options(state: AppState) -> Iterator[Option]:
        act = functools.partial(ui.act, track=track, index=index)
        effect = effect_at(state, index, track)
        rename = ask(tr("Name this effect"), effect.name, lambda name: act("rename_effect", name=name))
        yield Option(tr("Rename"), lambda: ui.open(rename))
        yield Option(tr("Reset to defaults"), lambda: act("reset_parameters"))
        yield Option(tr("Switch on") if effect.bypassed else tr("Bypass"), lambda: act("plugin_bypass"))
        yield Option(tr("Deactivate") if effect.active else tr("Activate"), lambda: act("effect_active"))
        yield Option(tr("Remove"), lambda: act("remove_effect"))

    return menu(name_of(ui.state, effect_at(ui.state, index, track)), options)


def _header(edited: Edited, name: str, figures: list[Widget]) -> Box:
    ui, track, index = edited.ui, edited.which["track"], edited.which["index"]

    def line(state: AppState) -> str:
        if not edited.effect(state).active:
            return tr("Not active: it is unloaded")
        if edited.effect(state).bypassed:
            return tr("Bypassed: the sound skips this effect")
        if track == MICROPHONE and state.setup.master_bypass:
            return tr("All effects are bypassed")
        return tr(DESCRIPTIONS[edited.kind].line if edited.kind in DESCRIPTIONS else "Plugin")

    title = column(Text(name, 18, bold=True, size_hint_y=1.5), live_text(ui, line, Text("", 11, theme.DIM)), gap=0)
    for figure in figures:
        figure.size_hint_x, figure.width = None, u(LOUDNESS_WIDTH if edited.kind == "auto_gain" else FIGURE_WIDTH)
    bypass = action_button(ui, tr("Bypass"), "plugin_bypass", edited.which, icon="power", name="Bypass", **sized(100))
    lit(ui, bypass, lambda state: edited.effect(state).bypassed, colour=theme.ORANGE)
    active = action_button(ui, tr("Active"), "effect_active", edited.which, detail="", name="Active", **sized(56))
    lit(ui, active, lambda state: edited.effect(state).active, (tr("Off"), tr("On")))
    more = Pad("", lambda: ui.open(effect_menu(ui, track, index)), icon="ellipsis", name="More", **sized(TARGET))
    return row(back_button(ui), title, *figures, active, bypass, more, gap=6)


def _plugin_card(edited: Edited) -> Box:
    ui = edited.ui

    def phase(state: AppState) -> str:
        status = status_of(state, edited.effect(state))
        return status.phase if status else ""

    def button(now: str) -> list[Widget]:
        text, action = {
            "untrusted": (tr("Trust this file"), "trust_plugin"),
            "disabled": (tr("Try again"), "retry_plugin"),
        }.get(now, (tr("Open its window"), "plugin_editor"))
        return [action_button(ui, text, action, edited.which, colour=theme.ACCENT)]

    def reason(state: AppState) -> str:
        status = status_of(state, edited.effect(state))
        return tr_message(status.reason) if status else tr("Loading")

    def marked(state: AppState) -> bool:
        plugin = edited.effect(state).plugin
        return bool(plugin and plugin.silence_if_it_fails)

    silence = SlideSwitch(
        ui,
        tr("Silence if it fails"),
        marked,
        "silence_if_it_fails",
        lambda on: {**edited.which, "enabled": on},
        name="Silence if it fails",
    )
    return card(
        rebuilt(ui, reason, lambda text: [note(text)] if text else []), rebuilt(ui, phase, button, row()), silence
    )


def _built_in_body(edited: Edited, graph: Widget) -> Widget:
    knobs = [controls.knob(edited, p) for p in edited.parameters.values() if not p.choices]
    side = [controls.list_control(edited, p) for p in edited.parameters.values() if p.choices]
    if edited.kind == "noise_removal":
        side.insert(1, noise_model.panel(edited.ui, **edited.which))
    elif len(side) == 1:  # One choice is too little for a panel of its own.
        knobs.append(column(Widget(), side.pop(), Widget(), gap=0, **sized(width=CHOICES_WIDTH)))
    main = column(graph, *([card(controls.knob_row(knobs))] if knobs else []))
    return Box(main, card(scroll(*side), stretch=True, **sized(width=SIDE_WIDTH))) if side else main


def _editor(ui: Ui, track: int, place: Place | None) -> list[Widget]:
    if not place:
        return [titled(ui, tr("This effect is no longer in the chain"), Widget())]
    index, name, _ = place
    edited = Edited(ui, track, index)
    if (view := VIEWS.get(edited.kind, "spectrum")) == "bands":
        return [column(_header(edited, name, []), BandsEditor(edited))]
    graph, figures = GRAPHS[view](edited)
    if edited.effect(ui.state).plugin:
        body = Box(controls.parameter_list(edited), column(graph, _plugin_card(edited)))
    else:
        body = _built_in_body(edited, graph)
    return [column(_header(edited, name, figures), body)]


def page(track: int, effect_id: int) -> Page:
    def place(state: AppState) -> Place | None:
        found = ((i, e) for i, e in enumerate(chain_of(state, track)) if e.id == effect_id)
        return next(((i, name_of(state, e), parameters_of(state, e)) for i, e in found), None)

    def build(ui: Ui) -> Widget:
        editor = rebuilt(ui, place, functools.partial(_editor, ui, track), Box())
        # While this page is shown, have the engine measure the sound before and after the effect.
        editor.bind(parent=lambda _, parent: ui.link.watch(effect_id if parent else 0))
        return editor

    return build
