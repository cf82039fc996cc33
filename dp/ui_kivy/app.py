"""The window's life: showing, hiding to the tray, resizing and closing."""

import os
import threading
from typing import Any

from kivy.app import App
from kivy.clock import Clock
from kivy.core.window import Window
from kivy.metrics import Metrics
from kivy.uix.widget import Widget

from dp import language
from dp.client import Client
from dp.io.desktop.tray import open_tray
from dp.ipc.parent import Parent, ParentGoneError
from dp.state.model import AppState
from dp.ui_kivy import theme
from dp.ui_kivy.drawing import Painter
from dp.ui_kivy.keyboard import handle_key
from dp.ui_kivy.pages import live, welcome
from dp.ui_kivy.pointer import keep_press_origins
from dp.ui_kivy.shell import keys_page, shell
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box

SHOWN_FPS, HIDDEN_FPS = 30, 3


class WindowApp(App):
    title, use_kivy_settings = "dp", False

    def __init__(self, client: Client, state: AppState, parent: Parent | None = None, hidden: bool = False) -> None:
        super().__init__()
        self._language = state.preferences.language
        language.use(self._language)
        self.ui, self._hidden = Ui(client, state), hidden
        self.ui.stack = [live.page] if state.preferences.welcomed else [live.page, welcome.page]
        if state.status.keys.alone:
            self.ui.stack = [keys_page]
        self._tray = open_tray(lambda: Clock.schedule_once(lambda _: self._show()) and None, self.ui.act)
        if parent:
            threading.Thread(target=self._leave_with, args=[parent], daemon=True).start()

    def build(self) -> Widget:
        keep_press_origins()
        Window.clearcolor = theme.BACKGROUND
        theme.fit(Window.width, Window.height, Metrics.density)
        return Box(shell(self.ui))

    def open_settings(self, *_: object) -> None:
        """Does nothing, so that F1 does not open Kivy's own settings panel."""

    def on_start(self) -> None:
        self._painter = Painter(self.root)
        refit = Clock.create_trigger(self._refit, 0.2)
        Window.bind(on_resize=lambda *_: refit() and None, on_request_close=self._on_close)
        Window.bind(on_key_down=lambda _, code, scan, text, modifiers: handle_key(self.ui, code, modifiers))
        for event, shown in {"on_hide": False, "on_minimize": False, "on_show": True, "on_restore": True}.items():
            Window.fbind(event, self._set_shown, shown)
        self.ui.bind(self.root, lambda state: state.preferences.language, self._change_language)
        first = self.ui.state.status.window_requests
        self.ui.bind(
            self.root, lambda state: state.status.window_requests, lambda count: self._show() if count > first else None
        )
        if self._tray:
            self.ui.bind(self.root, lambda state: state, self._tray.update)
        self._set_shown(False) if self._hidden and self._tray else self._show()

    def on_stop(self) -> None:
        if self._tray:
            self._tray.close()

    def _refit(self, _: float) -> None:
        if theme.fit(Window.width, Window.height, Metrics.density):
            self.root.fill([shell(self.ui)])

    def _change_language(self, code: str) -> None:
        if code != self._language:
            self._language = code
            language.use(code)
            self.root.fill([shell(self.ui)])

    def _show(self) -> None:
        Window.show()
        Window.restore()
        Window.raise_window()
        self._set_shown(True)

    def _set_shown(self, shown: bool, *_: object) -> None:
        self.ui.link.watching.set() if shown else self.ui.link.watching.clear()
        Clock._max_fps = float(SHOWN_FPS if shown else HIDDEN_FPS)

    def _on_close(self, *_: object, **__: Any) -> bool:
        """With a tray icon, hides the window and returns True, which cancels the close."""
        if self._tray:
            Window.hide()
            self._set_shown(False)
        return bool(self._tray)

    def _leave_with(self, parent: Parent) -> None:
        try:
            while True:
                parent.receive(None)
        except ParentGoneError:
            self.on_stop()
            os._exit(0)
