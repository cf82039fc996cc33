"""Choosing a plugin to add, from those that a scan has found."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.language import N_, tr, trn
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.pages import files
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Field, live_text, row, sized
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.forms import Option, grid, menu, option_button, titled
from dp.ui_kivy.widgets.long_list import LongList

ORDERS = {"format": N_("By format"), "name": N_("By name"), "vendor": N_("By vendor")}


def _entries(ui: Ui, track: int) -> Iterator[tuple[dict[str, str], Option]]:
    for p in ui.state.status.scan.plugins:
        add = functools.partial(ui.act, "add_plugin", path=p.path, name=p.name, track=track)
        yield {"name": p.name, "vendor": p.vendor, "format": p.format}, Option(p.name, add, f"{p.vendor} · {p.format}")


def _progress(state: AppState) -> str:
    scan = state.status.scan
    if scan.total:
        return tr("Scanning: {done} of {total} files", done=scan.done, total=scan.total)
    return (
        trn(
            "{count} plugin, {blocked} blocked",
            "{count} plugins, {blocked} blocked",
            len(scan.plugins),
            blocked=len(scan.blocked),
        )
        if scan.plugins or scan.blocked
        else tr("Scan to find your plugins.")
    )


def _more(ui: Ui, track: int, _: AppState) -> Iterator[Option]:
    from_file = files.picker(
        tr("Add a plugin file"),
        (".vst3", ".so", ".dll", ".vst", ".component"),
        lambda path: ui.act("add_plugin", path=str(path), track=track),
    )
    folder = files.folder_picker(tr("Add a plugin folder"), lambda path: ui.act("plugin_folder", path=str(path)))
    yield Option(tr("Add a plugin from a file"), lambda: ui.open(from_file))
    yield Option(tr("Add a folder to scan"), lambda: ui.open(folder))
    yield Option(
        tr("Scan everything afresh"),
        lambda: ui.act("scan_plugins", afresh=True),
        tr("Clears the cache and the blocklist"),
    )


def page(track: int, ui: Ui) -> Widget:
    def pair(options: list[Option]) -> Widget:
        return grid([option_button(option, ui.back) for option in options], columns=2)[0]

    search, results, orders = Field(hint=tr("Search by name or vendor")), LongList(pair, 50, gap=6), list(ORDERS)

    def show(*_: object) -> None:
        fitting = [e for e in _entries(ui, track) if search.text.casefold() in " ".join(e[0].values()).casefold()]
        options = [option for _, option in sorted(fitting, key=lambda e: e[0][orders[0]].casefold())]
        results.show([options[n : n + 2] for n in range(0, len(options), 2)])
        sort.label.show(tr(ORDERS[orders[0]]))

    def next_order() -> None:
        orders.append(orders.pop(0))
        show()

    sort = Pad("", next_order, name="Sort", **sized(width=110))
    search.bind(text=show)
    ui.bind(results, lambda state: state.status.scan.plugins, show)
    tools = [
        action_button(ui, tr("Scan"), "scan_plugins", colour=theme.ACCENT, **sized(width=90)),
        Pad(tr("More"), lambda: ui.open(menu(tr("Plugins"), functools.partial(_more, ui, track))), **sized(width=80)),
    ]
    return titled(ui, tr("Add a plugin"), row(search, sort), live_text(ui, _progress), results, tools=tools)
