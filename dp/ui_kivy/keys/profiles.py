"""Editing the chosen profile: its list of lanes, and copying, deleting, importing and exporting it."""

import functools
import re
from pathlib import Path

from kivy.uix.widget import Widget

from dp.io.formats.jsontext import pretty
from dp.io.formats.profiles import misplaced_holds, read_profile, write_profile
from dp.language import N_, tr
from dp.state.codec import dump
from dp.state.soundboard import Profile
from dp.ui_kivy.keys import lane
from dp.ui_kivy.keys.words import summary
from dp.ui_kivy.pages import files
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, main_button
from dp.ui_kivy.widgets.forms import Option, ask, confirm, grid, option_button, titled

UNDO = N_("Undo brings it back.")


def _import(ui: Ui, path: Path) -> None:
    ignored: list[str] = []

    def offer(profile: Profile) -> None:
        add = functools.partial(ui.act, "import_profile", profile=dump(profile))
        if remarks := ignored + misplaced_holds(profile):
            ui.toast("warning", " ".join(remarks[:3]))
        if any(each.name == profile.name for each in ui.state.setup.profiles.all):
            ui.open(
                confirm(
                    tr("Replace {name}?", name=profile.name),
                    f"{tr('You have a profile of that name.')} {tr(UNDO)}",
                    tr("Replace"),
                    add,
                )
            )
        else:
            add()

    ui.link.call(lambda: read_profile(path, ignored), offer)


def _tools(ui: Ui, profile: Profile) -> list[Widget]:
    name = profile.name
    pages: dict[str, Page] = {
        tr("Copy"): ask(
            tr("Name the copy"), tr("{name} copy", name=name), lambda new: ui.act("copy_profile", name=new)
        ),
        tr("Delete"): confirm(
            tr("Delete {name}?", name=name), tr(UNDO), tr("Delete"), lambda: ui.act("delete_profile", name=name)
        ),
        tr("Import"): files.picker(tr("Import a profile"), (".json",), functools.partial(_import, ui)),
        tr("Export"): files.saver(ui, re.sub(r"\W+", "-", name)[:60] + ".json", lambda: pretty(write_profile(profile))),
    }
    return [Pad(text, functools.partial(ui.open, page), **sized(width=80)) for text, page in pages.items()]


def add_lane(ui: Ui) -> None:
    def add(name: str) -> None:
        place = len(ui.state.setup.profiles.active.lanes)
        ui.link.call(lambda: ui.link.client.act("add_lane", name=name), lambda _: ui.open(lane.page(place)))

    ui.open(ask(tr("Name the new lane"), "", add))


def page(ui: Ui) -> Widget:
    def build(profile: Profile) -> list[Widget]:
        lanes = [
            option_button(Option(each.name, functools.partial(ui.open, lane.page(place)), summary(ui.state, each)))
            for place, each in enumerate(profile.lanes)
        ]
        adding = main_button(tr("Add lane"), lambda: add_lane(ui))
        return [titled(ui, profile.name, scroll(*grid(lanes, 3)), row(adding), tools=_tools(ui, profile))]

    return rebuilt(ui, lambda state: state.setup.profiles.active, build, Box())
