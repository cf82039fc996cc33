"""The effect that an editor is open on."""

from collections.abc import Callable, Mapping

from kivy.clock import Clock
from kivy.uix.widget import Widget

from dp.state.analysis import EffectAnalysis
from dp.state.effect import Effect
from dp.state.events.chain import effect_at, parameters_of
from dp.state.model import AppState
from dp.state.snapshot import Telemetry
from dp.ui_kivy.ui import Ui

SETTLE_S = 0.4
USUAL_RATE = 48000


class Edited:
    """The effect being edited. `values` include changes that dp has not confirmed, so curves follow a drag at once."""

    def __init__(self, ui: Ui, track: int, index: int) -> None:
        self.ui, self._track, self._index = ui, track, index
        self.which = {"track": track, "index": index}
        effect = self.effect(ui.state)
        self.id, self.kind = effect.id, effect.kind
        self.parameters = {parameter.name: parameter for parameter in parameters_of(ui.state, effect)}
        self.values: dict[str, float] = {}
        self._stored: Mapping[str, float] = {}
        self._pending: dict[str, float] = {}
        self._followers: list[Callable[[], None]] = []
        self._settle = Clock.create_trigger(self._drop_pending, SETTLE_S)
        self._take(effect.values)

    @property
    def rate(self) -> int:
        return stream.rate if (stream := self.ui.state.status.stream) else USUAL_RATE

    def effect(self, state: AppState) -> Effect:
        return effect_at(state, self._index, self._track)

    def analysis(self, telemetry: Telemetry) -> EffectAnalysis:
        return next((each for each in telemetry.analyses if each.effect == self.id), EffectAnalysis(self.id))

    def spectra(self, telemetry: Telemetry) -> tuple[tuple[int, ...], tuple[int, ...]]:
        analysis = self.analysis(telemetry)
        return analysis.before.spectrum, analysis.after.spectrum

    def gauge(self, telemetry: Telemetry, name: str, otherwise: float = 0.0) -> float:
        return telemetry.effects.get(self.id, {}).get(name, otherwise)

    def follow(self, widget: Widget, redraw: Callable[[], None]) -> None:
        """Calls `redraw` now, and whenever `values` change."""
        self.ui.bind(widget, lambda state: self.effect(state).values, self._take)
        self._followers.append(redraw)
        redraw()

    def set(self, values: Mapping[str, float]) -> None:
        if self.ui.state.panic is None:
            self._pending |= {name: self.parameters[name].nearest(float(f"{v:.3g}")) for name, v in values.items()}
            self.ui.move("set_parameters", "values", dict(self._pending), **self.which)
            self._settle.cancel()
            self._settle()
            self._take(self._stored)

    def reset(self, *names: str) -> None:
        self.set({name: self.parameters[name].default for name in names})

    def _drop_pending(self, _: float) -> None:
        self._pending = {}
        self._take(self._stored)

    def _take(self, stored: Mapping[str, float]) -> None:
        self._stored = stored
        values = {name: p.nearest(stored.get(name, p.default)) for name, p in self.parameters.items()} | self._pending
        if values != self.values:
            self.values = values
            for redraw in self._followers:
                redraw()
