"""Tab moves between controls, Enter or Space presses, arrows slide, Menu is a long press, Escape goes back.

F11 or Ctrl+L fills the screen.
"""

from typing import Any

from kivy.core.window import Window
from kivy.uix.scrollview import ScrollView

from dp.ui_kivy.full_screen import toggle_full_screen
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Field
from dp.ui_kivy.widgets.button import Control
from dp.ui_kivy.widgets.typed import ValueField

NAMES = {9: "tab", 13: "enter", 271: "enter", 27: "escape", 32: "spacebar", 122: "z"}
NAMES |= {273: "up", 274: "down", 275: "right", 276: "left", 108: "l", 292: "f11"}
MENU_KEYS = (319, 1073741925)


def handle_key(ui: Ui, code: int, modifiers: list[str]) -> bool:
    key = "menu" if code in MENU_KEYS or (code == 13 and "shift" in modifiers) else NAMES.get(code, "")
    stops = [widget for root in Window.children for widget in root.walk() if isinstance(widget, Control | Field)]
    current = next((stop for stop in stops if stop.focused), None)
    if key == "tab":
        step = -1 if "shift" in modifiers else 1
        _focus(current, stops[(stops.index(current) + step) % len(stops)] if current else stops[0])
    elif key == "escape" and isinstance(current, ValueField):
        current.cancel()
    elif key == "escape":
        ui.back()
    elif key == "f11" or (key == "l" and {"ctrl", "meta"} & set(modifiers)):
        toggle_full_screen()
    elif isinstance(current, Field):
        return False
    elif key == "z" and {"ctrl", "meta"} & set(modifiers):
        ui.act("redo" if "shift" in modifiers else "undo")
    elif current and key:
        current.on_key(key)
    return bool(key)


def _focus(old: Any, new: Any) -> None:
    if old:
        old.focused = False
    new.focused, parent = True, new.parent
    while parent is not Window and not isinstance(parent, ScrollView):
        parent = parent.parent
    if isinstance(parent, ScrollView) and parent.children[0].height > parent.height:
        parent.scroll_to(new, animate=False)
