"""The rows that the lists of hotkeys and of MIDI bindings share."""

from collections.abc import Callable

from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.pages.chain import ROW
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, paint, rebuilt, row, sized
from dp.ui_kivy.widgets.button import Pad, action_button


def binding_row(ui: Ui, first: list[Widget], what: str, trigger: Pad, remove: str, index: int) -> Box:
    cross = action_button(
        ui, "", remove, {"index": index}, icon="x", name=f"Remove {what}", colour=theme.CLEAR, **sized(width=TARGET)
    )
    line = row(*first, Text(what, 14), trigger, cross, height=ROW, gap=4, pad=3)
    paint(line, theme.SURFACE)
    return line


def adding_row(
    ui: Ui, waiting: Callable[[AppState], object], prompt: str, cancel: str, *buttons: Callable[[], Widget]
) -> Box:
    def build(is_waiting: bool) -> list[Widget]:
        if is_waiting:
            return [
                Text(prompt, 16, theme.YELLOW, bold=True),
                action_button(ui, tr("Cancel"), cancel, **sized(width=110)),
            ]
        return [button() for button in buttons]

    return rebuilt(ui, lambda state: bool(waiting(state)), build, row())
