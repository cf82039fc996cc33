"""One track's strip."""

from collections.abc import Callable

from kivy.uix.widget import Widget

from dp.language import N_, tr
from dp.state.bindings import is_lit
from dp.state.edits import chain_of, track_of
from dp.state.faders import GAIN, PAN
from dp.state.mixer import MICROPHONE
from dp.state.model import AppState
from dp.state.snapshot import TrackReading
from dp.ui_kivy import theme
from dp.ui_kivy.mixer.grip import SELECTION, Grip
from dp.ui_kivy.mixer.sliders import GainFader, PanKnob, UprightMeter
from dp.ui_kivy.mixer.words import KIND_WORDS, effect_text, gain_text
from dp.ui_kivy.theme import TARGET, u
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Icon, Text, column, paint, row, sized
from dp.ui_kivy.widgets.button import Control, Pad, action_button, lit

WIDTH, TALLEST_BUTTON = 113, 54
LINE, MOST_LINES, WITHOUT_EFFECTS = 12, 6, 293  # The list of effects gets the height that the controls can spare.
SWITCHES = {
    N_("Mute"): ("mute_track", theme.RED),
    N_("Solo"): ("solo_track", theme.ORANGE),
    N_("Arm"): ("arm_track", theme.ACCENT),
}


class _EffectList(Box):
    """A strip's list of effects, one a line. The last line counts those that do not fit."""

    def __init__(self) -> None:
        super().__init__(orientation="vertical", gap=0, size_hint_y=None, height=0)
        self._effects: list[tuple[str, bool]] = []

    def fit(self, strip_height: float) -> None:
        spare = strip_height / u(1) - WITHOUT_EFFECTS
        count = min(MOST_LINES, max(1, int(min(spare, 2 * LINE + spare / 4) // LINE)))
        if count != len(self.children):
            self.height = count * u(LINE)
            self.fill(Text("", 10) for _ in range(count))
            self.show(self._effects)

    def show(self, effects: list[tuple[str, bool]]) -> None:
        """Shows (name, plays) pairs. An effect that does not play is dimmed and put in brackets."""
        self._effects, hidden = effects, len(effects) - len(self.children)
        for place, line in enumerate(reversed(self.children)):
            name, plays = effects[place] if place < len(effects) else ("", False)
            name = name if plays or not name else f"({name})"
            line.show(f"{name[:13]} +{hidden}" if hidden > 0 and line is self.children[0] else name)
            line.color = theme.TEXT if plays else theme.DIM


class Strip(Box):
    """One track's strip. Scrolling reuses it for another track, which costs far less than making a new one."""

    def __init__(self, ui: Ui, track: int, tapped: Callable[[int], object], movable: bool = False) -> None:
        super().__init__(orientation="vertical", gap=3, pad=4, **sized(width=WIDTH))
        self._ui, self._which = ui, {"track": track}
        self._ground, self._movable = paint(self, theme.SURFACE, 12), movable
        self._title = Pad("", lambda: tapped(self.track), detail="", text_size=13, **sized(height=TARGET))
        self._knob, self._fader = PanKnob(ui, self._which), GainFader(ui, self._which)
        self._knob.reset = lambda: ui.act("set_track_pan", track=self.track, value=PAN.default)
        self._fader.reset = lambda: ui.act("set_track_gain", track=self.track, value=GAIN.default)
        self._meter = UprightMeter(**sized(width=9))
        self._gain, self._level = Text("", 11, bold=True, size_hint_x=1.1), Text("", 11, halign="right", bold=True)
        switches = {word: self._switch(word) for word in SWITCHES}
        self._controls: dict[str, Control] = {
            N_("Track"): self._title,
            N_("Pan"): self._knob,
            N_("Gain"): self._fader,
            **switches,
        }
        buttons = column(self._knob, Widget(size_hint_y=0.001), *switches.values(), gap=3, **sized(width=TARGET))
        for button in (self._knob, *switches.values()):
            button.size_hint_max_y = u(TALLEST_BUTTON)
        readings = row(self._gain, self._level, height=16, gap=0)
        foot = readings
        if movable:
            foot = Grip(ui, lambda: self.track, readings, Icon("move-horizontal", 18, theme.DIM, size_hint=(1, 1)))
            self._controls[N_("Move")] = foot
        effects = _EffectList()
        self.fill([self._title, effects, Box(buttons, self._fader, self._meter, gap=4), foot])
        self.bind(height=lambda _, height: effects.fit(height))
        SELECTION.bind(track=self._show_selection)
        self._show_selection()
        ui.bind(self, self._effects, effects.show)
        ui.bind(self, lambda state: self.track in state.desk.soloed, self._show_solo)
        ui.bind(self, self._looks, self._show_looks)
        ui.bind(self, lambda state: gain_text(track_of(state, self.track).gain_db), self._gain.show)
        ui.measure(self, lambda t: (self.track, t.tracks.get(self.track, TrackReading())), self._show_reading)

    @property
    def track(self) -> int:
        return self._which["track"]

    def point_at(self, track: int) -> None:
        """Shows another track. Call Ui.refresh afterwards."""
        self._knob.let_go()
        self._fader.let_go()
        self._meter.forget()
        self._which["track"] = track
        self._show_selection()

    def _show_selection(self, *_: object) -> None:
        selected = self._movable and SELECTION.track == self.track
        self._ground.rgba = theme.faded(theme.ACCENT, 0.35) if selected else theme.SURFACE

    def _effects(self, state: AppState) -> list[tuple[str, bool]]:
        bypassed = self.track == MICROPHONE and state.setup.master_bypass
        return [
            (
                effect_text(state, effect),
                effect.plays and not bypassed,
            )
            for effect in chain_of(state, self.track)
        ]

    def _show_solo(self, soloed: bool) -> None:
        self._meter.before_fader = soloed
        self._meter.redraw()
        self._show_reading((self.track, self._ui.link.telemetry.tracks.get(self.track, TrackReading())))

    def _switch(self, word: str) -> Pad:
        action, colour = SWITCHES[word]
        button = action_button(self._ui, word, action, self._which, text_size=11)
        return lit(self._ui, button, lambda s: bool(is_lit(s, action, self._which)), (tr(word), f"•{tr(word)}"), colour)

    def _looks(self, state: AppState) -> tuple[str, str, str, bool]:
        track = track_of(state, self.track)
        marks = [str(track.id), tr(KIND_WORDS[track.kind]), *[tr("mono")] * track.mono, *["Ø"] * track.inverted]
        note = next((tr(note.label) for note in state.status.track_notes if note.track == track.id), "")
        return track.name, note or " · ".join(marks), track.colour, bool(note)

    def _show_looks(self, looks: tuple[str, str, str, bool]) -> None:
        name, marks, colour, is_note = looks
        self._title.label.show(name)
        self._title.detail.show(marks)
        self._title.detail.color = theme.YELLOW if is_note else theme.TEXT
        self._knob.ink.rgba = self._fader.ink.rgba = theme.from_hex(colour)
        self._title.tint(theme.faded(theme.from_hex(colour), 0.15 if is_note else 0.4))
        for word, control in self._controls.items():
            control.name = f"{word} {self.track}"

    def _show_reading(self, now: tuple[int, TrackReading]) -> None:
        reading = now[1]
        self._meter.take(reading.peak_db)
        hot, ducked = self._meter.is_hot(), abs(reading.ducked_db)
        self._level.color = theme.RED if hot else theme.YELLOW
        self._level.show(
            tr("HOT")
            if hot
            else tr("duck {ducked}", ducked=f"{ducked:.0f}")
            if ducked >= 1
            else "PFL" * self._meter.before_fader
        )
