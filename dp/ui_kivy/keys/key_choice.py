"""Choosing a lane's key, by pressing it or from a list."""

import functools
import string
from collections.abc import Callable

from kivy.core.window import Window
from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.keys import WINDOWS_CODES
from dp.ui_kivy import theme
from dp.ui_kivy.keys.words import key_text
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Text, note, row
from dp.ui_kivy.widgets.button import Pad
from dp.ui_kivy.widgets.forms import Option, long_menu, titled

# SDL's scancodes (USB's) name a key's place, whatever the layout. Each entry lists consecutive keys from that code on.
_RUNS = {
    4: " ".join(string.ascii_lowercase + "1234567890") + " enter escape backspace tab space minus equal",
    47: "bracketleft bracketright backslash backslash semicolon quote grave comma period slash capslock",
    58: " ".join(f"f{number}" for number in range(1, 13)),
    70: "printscreen scrolllock pause insert home pageup delete end pagedown right left down up",
    84: " ".join(["divide multiply subtract add enter", *(f"numpad{digit}" for digit in "1234567890"), "decimal"]),
    101: "menu",
    104: " ".join(f"f{number}" for number in range(13, 25)),
    224: "leftctrl leftshift leftalt leftsuper rightctrl rightshift rightalt rightsuper",
}
SCANCODES = {code: key for first, keys in _RUNS.items() for code, key in enumerate(keys.split(), first)}


def page(choose: Callable[[str], object]) -> Page:
    listing = long_menu(
        tr("Keys"), lambda _: (Option(key_text(key), functools.partial(choose, key)) for key in WINDOWS_CODES), ""
    )

    def build(ui: Ui) -> Widget:
        def finish(key: str) -> None:
            ui.back()
            choose(key)

        def show_list() -> None:
            ui.stack.pop()
            ui.open(listing)

        def pressed(_: object, code: int, scancode: int, *__: object) -> bool:
            key = SCANCODES.get(scancode)
            if not view.get_root_window():
                Window.unbind(on_key_down=pressed)
                return False
            on_a_button = any(getattr(widget, "focused", False) for widget in view.walk(loopback=True))
            if key in ("tab", "escape") or (on_a_button and key in ("enter", "space")):
                return False  # Someone with only a keyboard must still reach the buttons.
            finish(key) if key else ui.toast("warning", tr("dp has no name for that key. Try another."))
            return True

        view = titled(
            ui,
            tr("Choose a key"),
            Text(tr("Press the key now."), 22, theme.YELLOW, bold=True, halign="center"),
            note(tr("A key is named after what a US keyboard has in its place. Tab and Escape are in the list.")),
            row(Pad(tr("Choose from a list"), show_list), Pad(tr("No key"), lambda: finish(""))),
        )
        Window.bind(on_key_down=pressed)
        return view

    return build
