"""What is around every page: the on-air banner, panic, the way between pages, and the status bar."""

import time
from typing import Any, Literal

from kivy.clock import Clock
from kivy.graphics import Color, Mesh
from kivy.uix.widget import Widget

from dp.state.condition import Condition, condition, explanation
from dp.state.model import AppState, Notice
from dp.state.snapshot import Telemetry
from dp.ui_kivy import theme
from dp.ui_kivy.pages import audio, controls, history, live, output, settings
from dp.ui_kivy.theme import u
from dp.ui_kivy.ui import Page, Ui
from dp.ui_kivy.widgets.basics import Box, Text, column, live_text, paint, row, sized
from dp.ui_kivy.widgets.button import Pad, action_button, lit
from dp.ui_kivy.widgets.displays import Drawing


def _mixer_page(ui: Ui) -> Widget:
    from dp.ui_kivy.mixer.console import page  # Someone who never opens it never loads it.

    return page(ui)


def keys_page(ui: Ui) -> Widget:
    from dp.ui_kivy.keys.console import page  # Nor this.

    return page(ui)


PAGES: dict[str, tuple[str, Page]] = {
    "Live": ("◉", live.page),
    "Audio": ("♪", audio.page),
    "Output": ("⇥", output.page),
    "Mixer": ("☷", _mixer_page),
    "Keys": ("▦", keys_page),
    "Controls": ("⌨", controls.page),
    "History": ("◷", history.page),
    "Settings": ("⚙", settings.page),
}
Shown = Condition | Literal["keys"]
LOOKS: dict[Shown, tuple[str, str, theme.Colour]] = {
    "on air": ("●", "ON AIR", theme.GREEN),
    "muted": ("✖", "MUTED", theme.RED),
    "panic": ("■", "PANIC", theme.RED),
    "lost": ("⚠", "DEVICE LOST", theme.ORANGE),
    "silent": ("⚠", "NO SIGNAL", theme.ORANGE),
    "idle": ("○", "OFF AIR", theme.RAISED),
    "keys": ("▦", "KEYS ONLY", theme.ACCENT),
}
NOTICE_COLOURS = {"info": theme.ACCENT, "warning": theme.ORANGE, "error": theme.RED}
NOTICE_S, CALM_S = 8, 0.8
HIGH_LOAD_PERCENT = 80
CHANNEL_MODES = {"auto": "auto channels", "mono": "mono", "stereo": "stereo"}


class _Pattern(Drawing):
    """Slanted stripes for silence and upright bars for a fault, to be told apart without colour."""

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
    """`dp keys` has no voice to put on air, so off air is how it plays."""
    now = condition(state)
    return "keys" if now == "idle" and state.status.keys.alone else now


def _banner(ui: Ui) -> Box:
    sign, word = (
        Text("", 30, theme.WHITE, halign="center", **sized(width=54)),
        Text("", 26, theme.WHITE, bold=True, size_hint_y=2),
    )
    words = column(word, live_text(ui, explanation, Text("", 12, theme.WHITE)), gap=0, pad=4, size_hint_x=4)
    banner = Box(sign, words, pattern := _Pattern(), gap=0)
    ink = paint(banner, theme.RAISED, 12)

    def show(now: Shown) -> None:
        symbol, text, ink.rgba = LOOKS[now]
        sign.show(symbol)
        word.show(text)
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
        elif time.monotonic() - pressed_at > CALM_S:  # A hurried hand taps again and again.
            ui.act("panic_mute", muted=False)
        pressed_at = time.monotonic()

    button = Pad("", panic, name="Panic", text_size=20, instant=True, **sized(width=140))
    lit(ui, button, lambda state: state.panic is not None, ("PANIC", "RELEASE"), theme.ACCENT, theme.RED)
    steps = (
        action_button(
            ui, sign, name.lower(), detail=name, name=name, colour=theme.SURFACE, text_size=20, **sized(width=52)
        )
        for sign, name in (("↶", "Undo"), ("↷", "Redo"))
    )
    return row(_banner(ui), *steps, button, height=58)


def _facts(state: AppState, telemetry: Telemetry) -> str:
    stream, status = state.status.stream, state.status
    parts = [status.stream_problem or "Starting"]
    if stream:
        monitored = status.monitor and state.paths.monitor
        parts = [
            f"{stream.rate / 1000:g} kHz, {stream.block} frames, {CHANNEL_MODES[state.setup.channel_mode]}",
            f"{telemetry.latency_ms:.0f} ms delay",
            *([f"{telemetry.monitor_latency_ms:.0f} ms to headphones"] if monitored else []),
            f"{telemetry.load_percent:.0f}% load" + " (high)" * (telemetry.load_percent >= HIGH_LOAD_PERCENT),
            f"{telemetry.xruns} dropout{'s' * (telemetry.xruns != 1)}",
        ]
    parts += ["Portable"] * status.portable + ["Audio only"] * status.audio_only
    return "   ·   ".join(parts + ([f"dp {status.update.version} is out"] if status.update else []))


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
        self._ink.rgba, self._text.color = NOTICE_COLOURS[level], theme.WHITE
        self._text.show(text)
        self._clear.cancel()
        self._clear()

    def _notice(self, latest: tuple[Notice, ...]) -> None:
        if latest and time.time() - latest[0].at < NOTICE_S:
            self.toast(latest[0].level, latest[0].text)

    def _show_facts(self, _: float = 0) -> None:
        if self._ui.link.watching.is_set() and not self._clear.is_triggered:
            telemetry = self._ui.link.telemetry
            strained = telemetry.xruns or telemetry.load_percent >= HIGH_LOAD_PERCENT
            self._ink.rgba, self._text.color = theme.CLEAR, theme.ORANGE if strained else theme.DIM
            self._text.show(_facts(self._ui.state, telemetry))


def shell(ui: Ui) -> Widget:
    def tab(name: str, sign: str, page: Page) -> tuple[Pad, Page]:
        return Pad(sign, lambda: ui.go(page), detail=name, name=f"{name} page", text_size=17), page

    tabs, content, status = [tab(name, *entry) for name, entry in PAGES.items()], Box(), _StatusBar(ui)

    def show_page() -> None:
        for button, page in tabs:
            button.tint(theme.ACCENT if page is ui.stack[0] else theme.CLEAR)
        content.fill([ui.stack[-1](ui)])

    ui.on_page, ui.toast = show_page, status.toast
    show_page()
    rail = column(*(button for button, _ in tabs), gap=2, **sized(width=66))
    return column(_top(ui), Box(rail, content), status, pad=8, gap=6)
