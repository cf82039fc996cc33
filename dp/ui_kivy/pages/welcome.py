"""The first run: a microphone, somewhere for the voice to go, and a sound check. Nothing here can howl."""

import functools
from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.io.desktop.virtual_microphone import CABLES
from dp.state.snapshot import devices_in_use
from dp.ui_kivy import theme
from dp.ui_kivy.pages import output
from dp.ui_kivy.pages.audio import device_options
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, card, column, live_text, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import Pad, action_button, lit
from dp.ui_kivy.widgets.displays import meter, spectrum
from dp.ui_kivy.widgets.forms import option_button

PROMPTS = {
    "": "Tap Record, and talk as you would on air.",
    "preparing": "Recording. Keep talking.",
    "recording": "Recording. Keep talking.",
    "ready": "Now listen to both.",
    "before": "This is your microphone as it is.",
    "after": "This is what your listeners hear.",
}


def _microphone(ui: Ui) -> list[Widget]:
    choices = rebuilt(
        ui,
        lambda s: (s.status.available, devices_in_use(s)),
        lambda _: map(option_button, device_options(ui, ui.state, "input")),
    )
    return [card(note("Say something. The bar should move."), meter(ui, "IN", lambda t: t.input)), scroll(choices)]


def _destination(ui: Ui) -> list[Widget]:
    def cables(_: object) -> Iterator[Widget]:
        return (option_button(o) for o in device_options(ui, ui.state, "output") if CABLES.search(o.label))

    chat = card(*output.voice_chat(ui), rebuilt(ui, lambda s: (s.status.available, devices_in_use(s)), cables))
    return [
        scroll(
            chat,
            card(*output.receivers(ui)),
            note("Loudspeakers are not offered here, since they would howl. Any device can be chosen under Audio."),
        )
    ]


def _sound_check(ui: Ui) -> list[Widget]:
    def step(text: str, name: str, phase: str, colour: theme.Colour) -> Pad:
        button = action_button(ui, text, "sound_check", {"step": name})
        return lit(ui, button, lambda state: state.status.sound_check == phase, colour=colour)

    steps = [
        ("Record 5 seconds", "record", "recording", theme.RED),
        ("Hear before", "before", "before", theme.ACCENT),
        ("Hear after", "after", "after", theme.GREEN),
    ]
    prompt = live_text(ui, lambda state: PROMPTS[state.status.sound_check], Text("", 16, **sized(height=26)))
    return [card(prompt, row(*(step(*s) for s in steps), height=56)), spectrum(ui)]


STEPS = (
    ("Pick your microphone", _microphone),
    ("Where does your voice go?", _destination),
    ("Hear the difference", _sound_check),
)


def page(ui: Ui) -> Widget:
    frame = Box()

    def finish() -> None:
        ui.act("set_preferences", welcomed=True)
        if ui.state.status.sound_check:
            ui.act("sound_check", step="discard")
        ui.back()

    def show(number: int) -> None:
        title, build = STEPS[number]
        last = number == len(STEPS) - 1
        earlier = (
            Pad("Back", functools.partial(show, number - 1), **sized(width=80))
            if number
            else Pad("Skip", finish, **sized(width=80))
        )
        later = Pad(
            "Done" if last else "Next",
            finish if last else functools.partial(show, number + 1),
            colour=theme.ACCENT,
            **sized(width=110),
        )
        frame.fill(
            [column(row(Text(f"{number + 1} of {len(STEPS)}:  {title}", 20, bold=True), earlier, later), *build(ui))]
        )

    show(0)
    return frame
