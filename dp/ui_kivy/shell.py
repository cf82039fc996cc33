"""What is around every page: the on-air banner, panic, the page tabs, and the status bar."""

import time
from typing import Any, Literal

from kivy.clock import Clock
from kivy.graphics import Color, Mesh
from kivy.uix.widget import Widget

from dp.language import N_, tr, tr_message
from dp.state.condition import Condition, condition, explanation
from dp.state.model import AppState, Notice
from dp.ui_kivy import theme
from dp.ui_kivy.memory import release_freed_memory
from dp.ui_kivy.pages import audio, controls, history, live, output, settings
from dp.ui_kivy.status_line import is_strained, status_line
from dp.ui_kivy.theme import u
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, Icon, Text, column, live_text, paint, row, sized
from dp.ui_kivy.widgets.button import Pad, action_button, lit
from dp.ui_kivy.widgets.displays import Drawing


def _mixer_page(ui: Ui) -> Widget:
    from dp.ui_kivy.mixer.console import page  # Imported on first use, to save memory.

    return page(ui)


def keys_page(ui: Ui) -> Widget:
    from dp.ui_kivy.keys.console import page  # Imported on first use, to save memory.

    return page(ui)


PAGES: dict[str, tuple[str, Page]] = {
    N_("Live"): ("audio-lines", live.page),
    N_("Audio"): ("mic", audio.page),
    N_("Output"): ("headphones", output.page),
    N_("Mixer"): ("sliders-vertical", _mixer_page),
    N_("Keys"): ("layout-grid", keys_page),
    N_("Controls"): ("keyboard", controls.page),
    N_("History"): ("history", history.page),
    N_("Settings"): ("settings", settings.page),
}
Shown = Condition | Literal["keys"]
LOOKS: dict[Shown, tuple[str, str, theme.Colour]] = {
    "on air": ("radio", N_("ON AIR"), theme.GREEN),
    "muted": ("mic-off", N_("MUTED"), theme.RED),
    "panic": ("octagon-x", N_("PANIC"), theme.RED),
    "lost": ("unplug", N_("DEVICE LOST"), theme.ORANGE),
    "silent": ("triangle-alert", N_("NO SIGNAL"), theme.ORANGE),
    "idle": ("circle-off", N_("OFF AIR"), theme.RAISED),
    "keys": ("layout-grid", N_("KEYS ONLY"), theme.ACCENT),
}
NOTICE_COLOURS = {"info": theme.ACCENT, "warning": theme.ORANGE, "error": theme.RED}
NOTICE_S, CALM_S, TIDY_AFTER_S = 8, 0.8, 3


class _Pattern(Drawing):
    """The banner's pattern, so that colour is not the only sign: slanted for mute or panic, upright for a fault."""

    now: Shown = "idle"

    def shapes(self) -> list[Any]:
        if self.now in ("on air", "idle", "keys"):
            return []
        slant, shapes = 0 if self.now in ("lost", "silent") else self.height / 2, [Color(0, 0, 0, 0.45)]
        for x in range(int(self.x), int(self.right - slant - u(16)), int(u(32))):
            corners = [(x, self.y), (x + u(16), self.y), (x + u(16) + slant, self.top), (x + slant, self.top)]
            shapes.append(
                Mesh(
                    vertices=[n for corner in corners for n in (*corner, 0, 0)],
                    indices=[0, 1, 2, 3],
                    mode="triangle_fan",
                )
            )
        return shapes


def _shown(state: AppState) -> Shown:
    """Returns what the banner shows. `dp keys` has no microphone, so it shows KEYS ONLY in place of OFF AIR."""
    now = condition(state)
    return "keys" if now == "idle" and state.status.keys.alone else now


def _banner(ui: Ui) -> Box:
    sign, word = (
        Icon("radio", 28, theme.WHITE, **sized(width=56)),
        Text("", 21, theme.WHITE, bold=True, size_hint_y=1.7),
    )
    detail = live_text(ui, lambda state: tr_message(explanation(state)), Text("", 12, theme.WHITE))
    words = column(word, detail, gap=0, pad=5, size_hint_x=4)
    banner = Box(sign, words, pattern := _Pattern(), gap=0)
    ink = paint(banner, theme.RAISED, 12)

    def show(now: Shown) -> None:
        symbol, text, ink.rgba = LOOKS[now]
        sign.show(symbol)
        word.show(tr(text))
        pattern.now = now
        pattern.redraw()

    ui.bind(banner, _shown, show)
    return banner


def _top(ui: Ui) -> Box:
    pressed_at = -CALM_S

    def panic() -> None:
        nonlocal pressed_at
        if ui.state.panic is None:
            ui.act("panic_mute", muted=True)
        elif time.monotonic() - pressed_at > CALM_S:  # Repeated taps in a panic must not release it.
            ui.act("panic_mute", muted=False)
        pressed_at = time.monotonic()

    button = Pad(tr("PANIC"), panic, icon="octagon-x", name="Panic", text_size=18, instant=True, **sized(width=140))
    lit(ui, button, lambda state: state.panic is not None, (tr("PANIC"), tr("RELEASE")), theme.ACCENT, theme.RED)
    steps = (
        action_button(
            ui, "", action, icon=icon, detail=label, name=action.title(), colour=theme.SURFACE, **sized(width=58)
        )
        for action, icon, label in (("undo", "undo-2", tr("Undo")), ("redo", "redo-2", tr("Redo")))
    )
    return row(_banner(ui), *steps, button, height=58)


class _StatusBar(Box):
    def __init__(self, ui: Ui) -> None:
        self._text = Text("", 12, theme.DIM)
        super().__init__(self._text, **sized(height=22))
        self.padding = (u(10), 0)
        self._ink, self._ui = paint(self, theme.CLEAR, 6), ui
        self._clear = Clock.create_trigger(self._show_facts, NOTICE_S)
        self._refresh = Clock.schedule_interval(self._show_facts, 1)
        self._show_facts()
        ui.bind(self, lambda state: state.status.notices[-1:], self._notice)

    def toast(self, level: str, text: str) -> None:
        self._ink.rgba = NOTICE_COLOURS[level]
        self._text.color = theme.DEEP if level == "warning" else theme.WHITE  # White on orange is hard to read.
        self._text.show(text)
        self._clear.cancel()
        self._clear()

    def _notice(self, latest: tuple[Notice, ...]) -> None:
        if latest and time.time() - latest[0].at < NOTICE_S:
            self.toast(latest[0].level, tr_message(latest[0].text))

    def _show_facts(self, _: float = 0) -> None:
        if self._ui.link.watching.is_set() and not self._clear.is_triggered:
            telemetry = self._ui.link.telemetry
            self._ink.rgba, self._text.color = theme.CLEAR, theme.ORANGE if is_strained(telemetry) else theme.DIM
            self._text.show(status_line(self._ui.state, telemetry))


def _tab(ui: Ui, name: str, icon: str, page: Page) -> Pad:
    look: dict[str, Any] = {"icon": icon, "name": f"{name} page"}
    if theme.is_wide():
        return Pad(tr(name), lambda: ui.go(page), halign="left", size_hint_max_y=u(48), **look)
    return Pad("", lambda: ui.go(page), detail=tr(name), size_hint_max_y=u(64), **look)


def shell(ui: Ui) -> Widget:
    tabs = {page: _tab(ui, name, icon, page) for name, (icon, page) in PAGES.items()}
    content, status = Box(), _StatusBar(ui)
    tidy_up = Clock.create_trigger(release_freed_memory, TIDY_AFTER_S)

    def show_page() -> None:
        for page, button in tabs.items():
            is_open = page is ui.stack[0]
            button.tint(theme.faded(theme.ACCENT, 0.28) if is_open else theme.CLEAR)
            button.icon.color, button.label.bold = theme.BRIGHT if is_open else theme.DIM, is_open
            button.label.color = button.detail.color = theme.WHITE if is_open else theme.DIM
        content.fill([ui.stack[-1](ui)])
        tidy_up.cancel()
        tidy_up()

    ui.on_page, ui.toast = show_page, status.toast
    show_page()
    *pages, last = tabs.values()
    gap = Widget(size_hint_y=0.001)  # Fills the spare height, so that Settings is at the bottom.
    rail = column(*pages, gap, last, gap=1, **sized(width=124 if theme.is_wide() else 66))
    return column(_top(ui), Box(rail, content), status, pad=8, gap=6)
