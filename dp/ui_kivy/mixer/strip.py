"""One track's strip."""

from collections.abc import Callable

from dp.state.bindings import is_lit
from dp.state.edits import track_of
from dp.state.model import AppState
from dp.state.snapshot import TrackReading
from dp.ui_kivy import theme
from dp.ui_kivy.mixer.sliders import GainFader, PanKnob, UprightMeter
from dp.ui_kivy.mixer.words import gain_text
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, column, paint, row, sized
from dp.ui_kivy.widgets.button import Control, Pad, action_button, lit

WIDTH = 113
SWITCHES = {
    "Mute": ("mute_track", theme.RED),
    "Solo": ("solo_track", theme.ORANGE),
    "Arm": ("arm_track", theme.ACCENT),
}


class Strip(Box):
    """It can be pointed at another track, which costs far less than making one."""

    def __init__(self, ui: Ui, track: int, tapped: Callable[[int], object]) -> None:
        super().__init__(orientation="vertical", gap=3, pad=4, **sized(width=WIDTH))
        self._ui, self._which = ui, {"track": track}
        paint(self, theme.SURFACE, 12)
        self._title = Pad("", lambda: tapped(self.track), detail="", text_size=13, **sized(height=TARGET))
        self._knob, self._fader = PanKnob(ui, self._which), GainFader(ui, self._which)
        self._meter = UprightMeter(**sized(width=9))
        self._gain, self._level = Text("", 11, bold=True, size_hint_x=1.1), Text("", 11, halign="right", bold=True)
        switches = {word: self._switch(word) for word in SWITCHES}
        self._controls: dict[str, Control] = {"Track": self._title, "Pan": self._knob, "Gain": self._fader, **switches}
        buttons = column(self._knob, *switches.values(), gap=4, **sized(width=TARGET))
        readings = row(self._gain, self._level, height=16, gap=0)
        self.fill([self._title, Box(buttons, self._fader, self._meter, gap=4), readings])
        ui.bind(self, self._looks, self._show_looks)
        ui.bind(self, lambda state: gain_text(track_of(state, self.track).gain_db), self._gain.show)
        ui.measure(self, lambda t: (self.track, t.tracks.get(self.track, TrackReading())), self._show_reading)

    @property
    def track(self) -> int:
        return self._which["track"]

    def point_at(self, track: int) -> None:
        """Follow it with Ui.refresh."""
        self._knob.let_go()
        self._fader.let_go()
        self._meter.forget()
        self._which["track"] = track

    def _switch(self, word: str) -> Pad:
        action, colour = SWITCHES[word]
        button = action_button(self._ui, word, action, self._which, text_size=11)
        return lit(self._ui, button, lambda s: bool(is_lit(s, action, self._which)), (word, f"•{word}"), colour)

    def _looks(self, state: AppState) -> tuple[str, str, str, bool]:
        track = track_of(state, self.track)
        marks = [str(track.id), track.kind, *["mono"] * track.mono, *["Ø"] * track.inverted]
        note = next((note.label for note in state.status.track_notes if note.track == track.id), "")
        return track.name, note or " · ".join(marks), track.colour, bool(note)

    def _show_looks(self, looks: tuple[str, str, str, bool]) -> None:
        name, marks, colour, is_note = looks
        self._title.label.show(name)
        self._title.detail.show(marks)
        self._title.detail.color = theme.YELLOW if is_note else theme.TEXT
        self._knob.ink.rgba = self._fader.ink.rgba = theme.from_hex(colour)
        self._title.tint(theme.faded(theme.from_hex(colour), 0.4))
        for word, control in self._controls.items():
            control.name = f"{word} {self.track}"

    def _show_reading(self, now: tuple[int, TrackReading]) -> None:
        reading = now[1]
        self._meter.take(reading.peak_db)
        hot, ducked = self._meter.is_hot(), abs(reading.ducked_db)
        self._level.color = theme.RED if hot else theme.YELLOW
        self._level.show("HOT" if hot else f"duck {ducked:.0f}" if ducked >= 1 else "")
