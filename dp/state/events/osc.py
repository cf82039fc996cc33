"""The OSC server."""

from attrs import evolve

from dp.state.edits import given, with_preferences, with_status
from dp.state.event import Action, Fact, event
from dp.state.model import AppState, Port


@event("set_osc")
class SetOsc(Action):
    """Switch the OSC server, or move it to another port. It applies at once."""

    permission = "administer"
    blocked_by_panic = False
    enabled: bool | None = None
    port: Port | None = None

    def apply(self, state: AppState) -> AppState:
        osc = evolve(state.preferences.osc, **given(**self.params()))
        return with_preferences(state, osc=osc)


@event("osc_bound")
class OscBound(Fact):
    port: int | None

    def apply(self, state: AppState) -> AppState:
        return with_status(state, osc_port=self.port)
