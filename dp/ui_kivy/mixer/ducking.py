"""Turning a track down while another is loud."""

from kivy.uix.widget import Widget

from dp.language import tr
from dp.state.edits import track_of
from dp.state.effect import Parameter
from dp.state.faders import DUCKING
from dp.state.mixer import Duck
from dp.state.model import AppState
from dp.ui_kivy.mixer.choosing import track_menu
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import card, note, rebuilt, row, scroll, sized
from dp.ui_kivy.widgets.button import action_button, main_button
from dp.ui_kivy.widgets.displays import gauge
from dp.ui_kivy.widgets.fader import Scale
from dp.ui_kivy.widgets.forms import chooser
from dp.ui_kivy.widgets.typed import Typeable, scale_fader

USUAL = Duck(by=1)


def _fader(ui: Ui, id: int, by: int, p: Parameter) -> Typeable:
    scale = Scale(p, lambda state: getattr(track_of(state, id).duck or USUAL, p.name), p.name)
    return scale_fader(ui, "duck_track", {"track": id, "by": by}, scale, lambda value: f"{value:.0f} {p.unit}")


def tab(ui: Ui, id: int) -> Widget:
    def ducked_by(state: AppState) -> int | None:
        duck = track_of(state, id).duck
        return duck.by if duck else None

    def build(by: int | None) -> list[Widget]:
        if by is None:
            start = main_button(tr("Duck under a track"), lambda: ui.open(others))
            ui.lock_in_panic(start, "duck_track")
            return [
                note(tr("Ducking turns this track down while another is loud, as music under a voice.")),
                row(start),
            ]
        stop = action_button(ui, tr("Stop ducking"), "stop_ducking", {"track": id}, **sized(width=130))
        return [
            row(chooser(ui, tr("Ducks under"), lambda state: track_of(state, by).name, lambda: others), stop),
            *(_fader(ui, id, by, parameter) for parameter in DUCKING),
            gauge(ui, tr("Ducked"), lambda t: abs(t.tracks[id].ducked_db), (0, 24), "{:.1f} dB"),
        ]

    others = track_menu(
        tr("Duck under"), lambda by: ui.act("duck_track", track=id, by=by), lambda track: track.id != id
    )
    return scroll(card(rebuilt(ui, ducked_by, build)))
