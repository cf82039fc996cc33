"""Turns hotkeys going down and up into actions."""

import contextlib

from dp.io.controls.holds import Holds
from dp.state.bindings import UNUSABLE
from dp.state.event import parse_action
from dp.state.store import Store

SOURCE = "hotkey"


class Presses(Holds):
    def __init__(self, store: Store) -> None:
        super().__init__(store, SOURCE)

    def handle(self, keys: str, down: bool) -> None:
        if not down:
            self.let_go(keys)
        elif hotkey := next((h for h in self._store.state.setup.controls.hotkeys if h.keys == keys), None):
            with contextlib.suppress(*UNUSABLE):
                if hotkey.hold:
                    self.press(keys, hotkey.action, hotkey.params)
                else:
                    self._store.submit(parse_action(hotkey.action, hotkey.params), SOURCE)
