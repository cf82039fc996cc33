"""Choosing a built-in effect to add, by category. Plugins have a page of their own."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.effects.editors.descriptions import CATEGORIES
from dp.language import tr
from dp.ui_kivy import theme
from dp.ui_kivy.pages import browser
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import heading, scroll, sized
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import grid, titled


def page(track: int, ui: Ui) -> Widget:
    def add(kind: str) -> None:
        ui.back()
        ui.act("add_effect", kind=kind, track=track)

    def plugins() -> None:
        ui.back()
        ui.open(functools.partial(browser.page, track))

    def choice(kind: str, icon: str, line: str) -> Pad:
        label = ui.state.catalogue[kind].label
        button = Pad(tr(label), functools.partial(add, kind), icon=icon, detail=tr(line), halign="left", name=label)
        button.icon.color = theme.BRIGHT
        return button

    def sections() -> Iterator[Widget]:
        for category, kinds in CATEGORIES.items():
            yield heading(tr(category))
            yield from grid(
                [choice(kind, *description) for kind, description in kinds.items()], 3 if theme.is_wide() else 2
            )

    to_plugins = Pad(tr("Plugins"), plugins, icon="plug", name="Plugins", **sized(width=130))
    return titled(ui, tr("Add an effect"), scroll(*sections()), tools=[to_plugins])
