"""The store's reducers, the planner and the core, joined with no device and no clock."""

import numpy as np

from dp.audio.offline import Renderer
from dp.effects.catalogue import CATALOGUE
from dp.state.event import parse_action
from dp.state.events.chain import status_of
from dp.state.events.settings import initial_state
from dp.state.model import Settings
from dp.state.reducer import attempt
from dp.state.snapshot import snapshot
from tests.support.sound import RATE


def fresh_state():
    return initial_state(CATALOGUE, Settings())


def after(state, action, /, **params):
    state, outcome, reason = attempt(state, parse_action(action, params))
    assert outcome == "applied", reason
    return state


def with_effects(*kinds, **values):
    """Slot A holds `kinds`, with `values` set on the last. There is no trim, so an empty chain is a wire."""
    state = after(after(fresh_state(), "switch_preset_slot", slot=0), "set_headroom", enabled=False)
    for kind in kinds:
        state = after(state, "add_effect", kind=kind)
    for name, value in values.items():
        state = after(state, "set_parameter", index=len(kinds) - 1, name=name, value=value)
    return state


class Rack(Renderer):
    def __init__(self, state, rate=RATE, block=128, **options):
        self.state = state
        super().__init__(rate, snapshot(state), block, tell=self._take, **options)

    def _take(self, fact):
        self.state = attempt(self.state, fact)[0]

    def status(self, index):
        return status_of(self.state, self.state.setup.chain[index])

    def act(self, action, /, **params):
        self.state = after(self.state, action, **params)
        self.follow(snapshot(self.state))

    def play(self, audio, moves):
        """Spreads the moves, each an action and its parameters, evenly through the audio."""
        first, *pieces = np.array_split(audio, len(moves) + 1)
        heard = [self.render(first)]
        for piece, (action, params) in zip(pieces, moves, strict=True):
            self.act(action, **params)
            heard.append(self.render(piece))
        return np.concatenate(heard)

    def reading(self, index, name):
        return self.planner.line.chain.units[index].readings()[name]


def process(state, audio, rate=RATE, block=1024):
    return np.concatenate(list(Rack(state, rate, block).aligned([audio])))
