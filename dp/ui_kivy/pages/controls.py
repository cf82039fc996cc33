"""Hotkeys, MIDI, and the servers."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.language import N_, tr, tr_message, trn
from dp.state.hotkeys import Hotkey
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.pages import midi
from dp.ui_kivy.pages.action_menu import action_menu
from dp.ui_kivy.pages.bindable import Params, label_of
from dp.ui_kivy.pages.binding_rows import adding_row, binding_row
from dp.ui_kivy.pages.chain import Handle, reorderable
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import (
    Box,
    Text,
    column,
    live_text,
    note,
    rebuilt,
    row,
    section,
    sized,
    two_columns,
)
from dp.ui_kivy.widgets.button import Pad, action_button, main_button
from dp.ui_kivy.widgets.forms import ask, preference


def _hotkeys(ui: Ui) -> list[Widget]:
    def line(index: int, hotkey: Hotkey, taken: tuple[str, ...]) -> Box:
        what = label_of(ui.state, hotkey.action, hotkey.params, hotkey.hold)
        handle = Handle(
            tr("Move {what}", what=what),
            lambda places: ui.act(
                "move_hotkey", index=index, to=min(len(ui.state.setup.controls.hotkeys) - 1, max(0, index + places))
            ),
        )
        is_taken = hotkey.keys in taken
        keys = action_button(
            ui,
            tr("{keys} (taken)", keys=hotkey.keys.title()) if is_taken else hotkey.keys.title(),
            "record_hotkey",
            {"index": index},
            colour=theme.ORANGE if is_taken else theme.RAISED,
            **sized(width=200),
        )
        return binding_row(ui, [handle], what, keys, "unbind_hotkey", index)

    def record(action: str, params: Params, held: bool) -> None:
        ui.act("record_hotkey", action=action, arguments=params, hold=held)

    rows = rebuilt(
        ui,
        lambda s: (s.setup.controls.hotkeys, s.status.hotkeys.taken),
        lambda now: (line(i, hotkey, now[1]) for i, hotkey in enumerate(now[0])),
    )
    adding = adding_row(
        ui,
        lambda s: s.status.hotkeys.recording,
        tr("Press the keys now."),
        "cancel_hotkey_recording",
        lambda: main_button(tr("Add hotkey"), lambda: ui.open(action_menu(ui, record, faders=False))),
        lambda: action_button(ui, tr("Defaults"), "reset_hotkeys", icon="rotate-ccw", **sized(width=130)),
    )
    return [
        live_text(
            ui,
            lambda s: (
                tr_message(s.status.hotkeys.problem)
                or tr("They work in any application. Tap a combination to change it.")
            ),
        ),
        reorderable(rows),
        adding,
    ]


def _servers(ui: Ui) -> list[Widget]:
    def status(state: AppState) -> str:
        now = state.status
        servers = [
            tr("{name} is on port {port}.", name=name, port=port) if port else tr("{name} is off.", name=name)
            for name, port in (("HTTP", now.http_port), ("WebSocket", now.websocket_port))
        ]
        connections = trn(
            "{count} connection is open.", "{count} connections are open, this window's included.", now.clients
        )
        return " ".join([*servers, connections])

    def origins(allowed: tuple[str, ...]) -> Iterator[Widget]:
        for origin in allowed:
            yield row(
                Text(origin, 14),
                action_button(
                    ui,
                    "",
                    "allow_origin",
                    {"origin": origin, "allowed": False},
                    icon="x",
                    name=f"Remove {origin}",
                    **sized(width=TARGET),
                ),
            )

    allow = ask(tr("Allow a web page"), "", lambda origin: ui.act("allow_origin", origin=origin), "https://example.com")
    servers = section(
        tr("Stream Deck and scripts"),
        "plug",
        live_text(ui, status, Text("", 15, wrap=True)),
        preference(ui, tr("HTTP server"), "http_enabled"),
        preference(ui, tr("WebSocket server"), "websocket_enabled"),
        note(tr("A change applies from the next start.")),
    )
    pages = section(
        tr("Web pages that may control dp"),
        "globe",
        rebuilt(ui, lambda s: s.preferences.allowed_origins, origins),
        row(Pad(tr("Allow a page"), lambda: ui.open(allow), icon="plus")),
    )
    return [two_columns([servers], [pages])]


TABS = {N_("Hotkeys"): ("keyboard", _hotkeys), "MIDI": ("piano", midi.tab), N_("Servers"): ("network", _servers)}
_last_tab = next(iter(TABS))


def page(ui: Ui) -> Widget:
    frame = column()

    def show(chosen: str) -> None:
        global _last_tab
        _last_tab = chosen
        tabs = (
            Pad(
                tr(name),
                functools.partial(show, name),
                name=name,
                icon=icon,
                size_hint_max_x=theme.u(170),
                colour=theme.ACCENT if name == chosen else theme.SURFACE,
            )
            for name, (icon, _) in TABS.items()
        )
        frame.fill([row(*tabs), *TABS[chosen][1](ui)])

    show(_last_tab)
    return frame
