"""What has happened lately, and who did it."""

import time
from typing import Any

from kivy.clock import Clock
from kivy.uix.widget import Widget

from dp.language import tr, tr_message
from dp.state.story import SOURCES
from dp.ui_kivy import theme
from dp.ui_kivy.theme import u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Icon, Text, column, note, paint, row, scroll, section, sized, stack

MOST_SHOWN, ROW = 40, 36
Line = dict[str, Any]


def _clock(line: Line) -> str:
    return time.strftime("%H:%M:%S", time.localtime(line["at"]))


def _sentence(line: Line) -> str:
    what, who = tr_message(line["text"]), tr(line["by"]) if line["by"] in SOURCES.values() else line["by"]
    if line["account"]:
        who = f"{line['account']} ({who})"
    if line["refused"]:
        return tr("A request from {who} was refused: {what}", what=what, who=who or "dp")
    return tr("{what} by {who}", what=what, who=who) if who else what


def _row(line: Line) -> Box:
    icon = "mic-off" if line["silenced"] else "ban" if line["refused"] else "user" if line["by"] else "info"
    clock = Text(_clock(line), 13, theme.DIM, halign="right", **sized(width=70))
    sentence = Text(_sentence(line), 14, wrap=True, pos_hint={"center_y": 0.5})
    box = row(Icon(icon, 16, theme.WHITE if line["silenced"] else theme.DIM), sentence, clock, height=ROW)
    sentence.bind(texture_size=lambda _, size: setattr(box, "height", max(u(ROW), size[1] + u(16))))
    box.padding, box.spacing = (u(14), 0), u(10)
    paint(box, theme.faded(theme.RED, 0.3) if line["silenced"] else theme.SURFACE, 8)
    return box


def page(ui: Ui) -> Widget:
    rows, answer = stack(gap=4), Text("", 15, **sized(height=24))

    def show(lines: list[Line]) -> None:
        rows.fill(map(_row, lines[:MOST_SHOWN]) if lines else [note(tr("Nothing has happened yet."))])
        last = next((line for line in lines if line["silenced"]), None)
        answer.show(tr("{what} at {time}", what=_sentence(last), time=_clock(last)) if last else tr("Nothing lately."))

    fetch = Clock.create_trigger(
        lambda _: ui.link.call(lambda: ui.link.client.request("GET", "history/sentences"), show), 0.2, release_ref=False
    )
    ui.bind(rows, lambda state: state, lambda _: fetch())
    return column(section(tr("What muted me?"), "mic-off", answer), scroll(rows))
