"""Recent events and where each came from."""

import time
from typing import Any

from kivy.clock import Clock
from kivy.uix.widget import Widget

from dp.ui_kivy import theme
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, card, column, heading, note, paint, row, scroll, sized, stack

MOST_SHOWN = 40
HOUSEKEEPING = {
    "clients_counted",
    "devices_listed",
    "plugin_displayed",
    "plugin_state_saved",
    "scan_progressed",
    "servers_started",
    "refresh_devices",
}
Event = dict[str, Any]


def _silenced(event: Event) -> str:
    for change in event["changes"]:
        path, value = change["path"], change["value"]
        if path == ["panic"] and value:
            return "Panic"
        if (path, value) == (["input_muted"], True):
            return "Microphone muted"
    off = {"path": ["paths", "output"], "value": False} in event["changes"]
    return "Main output off" if off else "Device lost" if event["name"] == "stream_lost" else ""


def _clock(event: Event) -> str:
    return time.strftime("%H:%M:%S", time.localtime(event["at"]))


def _wording(event: Event) -> str:
    params = {key: value for key, value in event["params"].items() if isinstance(value, str | int | float)}
    details = ", ".join(
        f"{key} {value:g}" if type(value) is float else f"{key} {value}" for key, value in params.items()
    )
    text = (
        params.get("text")
        or params.get("reason")
        or params.get("problem")
        or ": ".join(filter(None, [_silenced(event) or event["name"].replace("_", " ").capitalize(), details]))
    )
    return f"{text} ({event['outcome']})" if event["outcome"] != "applied" else str(text)


def _line(event: Event) -> Box:
    source = Text(event["source"], 13, theme.DIM, halign="right", **sized(width=140))
    line = row(
        Text(_clock(event), 13, theme.DIM, **sized(width=62)), Text(_wording(event), 14), source, height=34, pad=7
    )
    paint(line, theme.faded(theme.RED, 0.35) if _silenced(event) else theme.SURFACE, 8)
    return line


def page(ui: Ui) -> Widget:
    lines, answer = stack(gap=4), Text("", 17, bold=True, **sized(height=26))

    def show(events: list[Event]) -> None:
        events = [event for event in reversed(events) if event["name"] not in HOUSEKEEPING]
        # Of a fader's drag, only where it ended.
        ends = [
            e
            for e, later in zip(events, [None, *events], strict=False)
            if not (later and "value" in e["params"] and later["name"] == e["name"])
        ]
        lines.fill(map(_line, ends[:MOST_SHOWN]) if ends else [note("Nothing has happened yet.")])
        last = next(filter(_silenced, events), None)
        answer.show(f"{_silenced(last)} at {_clock(last)}, by {last['source']}" if last else "Nothing has, of late")

    fetch = Clock.create_trigger(
        lambda _: ui.link.call(lambda: ui.link.client.request("GET", "history"), show), 0.2, release_ref=False
    )
    ui.bind(lines, lambda state: state, lambda _: fetch())
    return column(card(heading("What muted me?"), answer), scroll(lines))
