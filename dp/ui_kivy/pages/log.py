"""The last 1,000 lines of dp.log, as they are written."""

import textwrap

from kivy.clock import Clock
from kivy.uix.widget import Widget

from dp.language import tr
from dp.ui_kivy import theme
from dp.ui_kivy.pages import files
from dp.ui_kivy.theme import Colour, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Text, card, sized
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import titled
from dp.ui_kivy.widgets.long_list import LongList

POLL_S, LINES_KEPT = 0.5, 1000
TEXT_SIZE, CHARACTER_WIDTH, BAR_ROOM = 11, 7, 20
LEVEL_COLOURS = {" WRN ": theme.ORANGE, " ERR ": theme.RED}
Row = tuple[str, Colour]


def _added(old: list[str], new: list[str]) -> list[str]:
    """The lines at the end of `new` that `old` did not have. Both are the tail of one growing file."""
    kept = (len(old) - dropped for dropped in range(len(old)) if new[:1] == old[dropped : dropped + 1])
    return new[next((count for count in kept if new[:count] == old[-count:]), 0) :]


def _rows(lines: list[str], columns: int) -> list[Row]:
    """Returns the rows to show, each with its colour: newest line first, with long lines wrapped."""
    rows: list[Row] = []
    for line in reversed(lines):
        colour = next((colour for mark, colour in LEVEL_COLOURS.items() if mark in line[:32]), theme.TEXT)
        parts = [line] if len(line) <= columns else textwrap.wrap(line, columns, subsequent_indent="    ", max_lines=12)
        rows += [(part, colour) for part in parts]
    return rows


class _LiveLog(LongList[Row]):
    def __init__(self, ui: Ui) -> None:
        super().__init__(lambda row: Text(row[0], TEXT_SIZE, row[1], font_name=theme.MONOSPACE), row_height=17)
        self._ui = ui
        self._fetched: list[str] = []
        self._shown: list[str] = []
        self._poll_later = Clock.create_trigger(self._poll, POLL_S)
        self.bind(width=lambda *_: self._draw([]))
        Clock.schedule_once(self._poll)

    def fetch(self) -> list[str]:
        return list(self._ui.link.client.request("GET", "log"))

    def clear(self) -> None:
        self._shown = []
        self._draw([])

    def _poll(self, _: float) -> None:
        if self.get_root_window():
            self._poll_later()
            if self._ui.link.watching.is_set():
                self._ui.link.call(self.fetch, self._receive)

    def _receive(self, lines: list[str]) -> None:
        if added := _added(self._fetched, lines):
            self._fetched, self._shown = lines, (self._shown + added)[-LINES_KEPT:]
            self._draw(added)

    def _draw(self, added: list[str]) -> None:
        columns = max(40, int((self.width - u(BAR_ROOM)) / u(CHARACTER_WIDTH)))
        self.show(_rows(self._shown, columns), inserted=len(_rows(added, columns)))


def page(ui: Ui) -> Widget:
    log = _LiveLog(ui)
    export = files.saver(ui, "dp-log.txt", lambda: "\n".join(log.fetch()).encode())
    tools = [
        Pad(tr("Clear view"), log.clear, **sized(width=92)),
        Pad(tr("Export"), lambda: ui.open(export), **sized(width=92)),
    ]
    return titled(ui, tr("Log, newest first"), card(log, stretch=True), tools=tools)
