"""Hotkeys, MIDI, and the servers."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.state.hotkeys import Hotkey
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.pages import midi
from dp.ui_kivy.pages.bindable import Params, action_menu, label_of
from dp.ui_kivy.pages.binding_rows import adding_row, binding_row
from dp.ui_kivy.pages.chain import Handle, reorderable
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import (
    Box,
    Text,
    card,
    column,
    heading,
    live_text,
    note,
    rebuilt,
    row,
    scroll,
    sized,
)
from dp.ui_kivy.widgets.button import Pad, action_button
from dp.ui_kivy.widgets.forms import ask, preference


def _hotkeys(ui: Ui) -> list[Widget]:
    def line(index: int, hotkey: Hotkey, taken: tuple[str, ...]) -> Box:
        what = label_of(ui.state, hotkey.action, hotkey.params, hotkey.hold)
        handle = Handle(
            f"Move {what}",
            lambda places: ui.act(
                "move_hotkey", index=index, to=min(len(ui.state.setup.controls.hotkeys) - 1, max(0, index + places))
            ),
        )
        is_taken = hotkey.keys in taken
        keys = action_button(
            ui,
            hotkey.keys.title() + " (taken)" * is_taken,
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
        "Press the keys now.",
        "cancel_hotkey_recording",
        lambda: Pad("+ Add hotkey", lambda: ui.open(action_menu(ui, record, faders=False)), colour=theme.ACCENT),
        lambda: action_button(ui, "Defaults", "reset_hotkeys", **sized(width=110)),
    )
    return [
        live_text(
            ui, lambda s: s.status.hotkeys.problem or "They work in any application. Tap a combination to change it."
        ),
        reorderable(rows),
        adding,
    ]


def _servers(ui: Ui) -> list[Widget]:
    def status(state: AppState) -> str:
        now = state.status
        servers = [
            f"{name} is {f'on port {port}' if port else 'off'}"
            for name, port in (("HTTP", now.http_port), ("WebSocket", now.websocket_port))
        ]
        return f"{', and '.join(servers)}. {now.clients} connections, this window's included."

    def origins(allowed: tuple[str, ...]) -> Iterator[Widget]:
        for origin in allowed:
            yield row(
                Text(origin, 14),
                action_button(ui, "✕", "allow_origin", {"origin": origin, "allowed": False}, **sized(width=TARGET)),
            )

    allow = ask("Allow a web page", "", lambda origin: ui.act("allow_origin", origin=origin), "https://example.com")
    servers = card(
        heading("Stream Deck and scripts"),
        live_text(ui, status, Text("", 15, wrap=True)),
        preference(ui, "HTTP server", "http_enabled"),
        preference(ui, "WebSocket server", "websocket_enabled"),
        note("A change applies from the next start."),
    )
    pages = card(
        heading("Web pages that may control dp"),
        rebuilt(ui, lambda s: s.preferences.allowed_origins, origins),
        row(Pad("+ Allow a page", lambda: ui.open(allow))),
    )
    return [scroll(servers, pages)]


TABS = {"Hotkeys": _hotkeys, "MIDI": midi.tab, "Servers": _servers}
_last_tab = "Hotkeys"


def page(ui: Ui) -> Widget:
    frame = column()

    def show(chosen: str) -> None:
        global _last_tab
        _last_tab = chosen
        tabs = (
            Pad(
                f"• {name}" if name == chosen else name,
                functools.partial(show, name),
                name=name,
                colour=theme.ACCENT if name == chosen else theme.SURFACE,
            )
            for name in TABS
        )
        frame.fill([row(*tabs), *TABS[chosen](ui)])

    show(_last_tab)
    return frame
