"""The first-run guide: a microphone, somewhere for the voice to go, a sound check, and proof that it arrives."""

import sys
from collections.abc import Callable, Iterator

from kivy.uix.widget import Widget

from dp.io.desktop.virtual_cable import CABLES
from dp.language import N_, tr, tr_message
from dp.state.condition import condition, explanation, silence_cause
from dp.state.model import AppState
from dp.state.snapshot import Level, Telemetry, devices_in_use
from dp.ui_kivy import theme
from dp.ui_kivy.graphs.traces import voice_spectrum
from dp.ui_kivy.pages import noise_model, output
from dp.ui_kivy.pages.audio import device_options
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import (
    Box,
    Text,
    card,
    column,
    live_text,
    note,
    paint,
    rebuilt,
    row,
    scroll,
    section,
    sized,
    two_columns,
)
from dp.ui_kivy.widgets.button import Pad, action_button, lit
from dp.ui_kivy.widgets.displays import meter
from dp.ui_kivy.widgets.forms import option_button, option_grid

VOICE_DB = -40  # Above what is left of a room's noise after the chain.
PROMPTS = {
    "": N_("Tap Record, and talk as you would on air."),
    "preparing": N_("Recording. Keep talking."),
    "recording": N_("Recording. Keep talking."),
    "ready": N_("Now listen to both."),
    "before": N_("This is your microphone as it is."),
    "after": N_("This is what your listeners hear."),
}


def _microphone(ui: Ui) -> list[Widget]:
    choices = rebuilt(
        ui,
        lambda s: (s.status.available, devices_in_use(s)),
        lambda _: option_grid(list(device_options(ui, ui.state, "input"))),
    )
    return [
        card(
            live_text(ui, lambda s: tr_message(silence_cause(s)) or tr("Say something. The bar should move.")),
            meter(ui, tr("IN"), lambda t: t.input),
        ),
        scroll(choices),
    ]


def _destination(ui: Ui) -> list[Widget]:
    def cables(_: object) -> Iterator[Widget]:
        return (option_button(o) for o in device_options(ui, ui.state, "output") if CABLES.search(o.label))

    found = rebuilt(ui, lambda s: (s.status.available, devices_in_use(s)), cables)
    chat = section(tr("Chat"), "message-circle", *output.voice_chat(ui), found)
    advice = note(tr("Loudspeakers are not offered here, since they would howl. Any device can be chosen under Audio."))
    return [two_columns([chat], [section("OBS", "video", *output.receivers(ui)), advice])]


def _sound_check(ui: Ui) -> list[Widget]:
    def step(text: str, name: str, phase: str, colour: theme.Colour) -> Pad:
        button = action_button(ui, text, "sound_check", {"step": name})
        return lit(ui, button, lambda state: state.status.sound_check == phase, colour=colour)

    steps = [
        (tr("Record 5 seconds"), "record", "recording", theme.RED),
        (tr("Hear before"), "before", "before", theme.ACCENT),
        (tr("Hear after"), "after", "after", theme.GREEN),
    ]
    prompt = live_text(
        ui,
        lambda state: tr_message(silence_cause(state)) or tr(PROMPTS[state.status.sound_check]),
        Text("", 16, **sized(height=26)),
    )
    return [card(prompt, row(*(step(*s) for s in steps), height=56)), card(noise_model.offer(ui)), voice_spectrum(ui)]


def _voice_level(state: AppState, telemetry: Telemetry) -> Level:
    """Returns the level that listeners get: dp Microphone's if that is on, or else the output's while on air."""
    if state.preferences.virtual_microphone and sys.platform == "linux":
        return telemetry.chat
    return telemetry.output if condition(state) == "on air" else Level()


def _advice(state: AppState) -> str:
    if (now := condition(state)) == "on air":
        return tr("Say something. The guide ends when your voice arrives.")
    reason = f"{tr_message(explanation(state)).rstrip('.')}."
    return " ".join([reason, *[tr("Go back, and choose where your voice goes.")] * (now == "idle")])


def _arrival(ui: Ui, on_arrival: Callable[[], None]) -> list[Widget]:
    verdict, arrived = Text("", 16, wrap=True, **sized(height=48)), False

    def listen(is_heard: bool) -> None:
        nonlocal arrived
        if is_heard:
            arrived = True
            verdict.show(tr("Your voice is arriving. You are set up."))
            on_arrival()

    ui.bind(verdict, _advice, lambda advice: None if arrived else verdict.show(advice))
    ui.measure(verdict, lambda telemetry: _voice_level(ui.state, telemetry).peak_db > VOICE_DB, listen)
    listeners = [live_text(ui, output.who_is_listening)] * ui.state.preferences.virtual_microphone
    return [
        card(verdict, meter(ui, tr("OUT"), lambda telemetry: _voice_level(ui.state, telemetry)), *listeners),
        voice_spectrum(ui),
    ]


def _progress(number: int, count: int) -> Box:
    bars = [Widget() for _ in range(count)]
    for step, bar in enumerate(bars):
        paint(bar, theme.ACCENT if step <= number else theme.RAISED, 2)
    return row(*bars, height=4, gap=4)


class _Guide:
    """The guide's steps. The current step is remembered while another page, such as a question, is open."""

    def __init__(self, ui: Ui) -> None:
        self._ui, self._number = ui, 0
        self._offered = ui.state.preferences.welcomed  # Only the first run switches dp Microphone on.
        self._frame = Box()

    def page(self, _: Ui) -> Widget:
        self._frame = Box()
        self._show(self._number)
        return self._frame

    def _show(self, number: int) -> None:
        ui, self._number = self._ui, number
        done = Pad(tr("Done"), self._finish, colour=theme.ACCENT, **sized(width=110))
        done.locked = True
        steps: list[tuple[str, Callable[[Ui], list[Widget]]]] = [
            (tr("Pick your microphone"), _microphone),
            (tr("Where does your voice go?"), _destination),
            (tr("Hear the difference"), _sound_check),
            (tr("Is your voice arriving?"), lambda ui: _arrival(ui, lambda: setattr(done, "locked", False))),
        ]
        title, build = steps[number]
        if build is _destination and sys.platform == "linux" and not self._offered:
            self._offered = True
            ui.act("virtual_microphone", enabled=True)
        back = Pad(tr("Back"), lambda: self._show(number - 1), **sized(width=80))
        onward = Pad(tr("Next"), lambda: self._show(number + 1), colour=theme.ACCENT, **sized(width=110))
        header = row(
            Text(tr("{number} of {count}:  {title}", number=number + 1, count=len(steps), title=title), 20, bold=True),
            back if number else Pad(tr("Skip"), self._finish, **sized(width=80)),
            onward if number < len(steps) - 1 else done,
        )
        self._frame.fill([column(header, _progress(number, len(steps)), *build(ui))])

    def _finish(self) -> None:
        self._ui.act("set_preferences", welcomed=True)
        if self._ui.state.status.sound_check:
            self._ui.act("sound_check", step="discard")
        self._ui.back()


def page(ui: Ui) -> Widget:
    guide = _Guide(ui)
    ui.stack[-1] = guide.page
    return guide.page(ui)
