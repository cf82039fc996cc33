"""Bypass as DirectPipe's clients see it: they have one flag for each effect, and master bypass is all of them set."""

from attrs import evolve

from dp.state.edits import with_chain, with_setup
from dp.state.event import Action, event
from dp.state.events.chain import Index, effect_at
from dp.state.mixer import MICROPHONE
from dp.state.model import AppState


def is_all_bypassed(state: AppState) -> bool:
    chain = state.setup.chain
    return state.setup.master_bypass or (bool(chain) and all(effect.bypassed for effect in chain))


def _with_flags(state: AppState, bypassed: list[bool]) -> AppState:
    chain = tuple(evolve(effect, bypassed=flag) for effect, flag in zip(state.setup.chain, bypassed, strict=True))
    return with_chain(with_setup(state, master_bypass=False), MICROPHONE, chain)


@event("plugin_bypass_as_shown")
class PluginBypassAsShown(Action):
    """Toggle an effect as DirectPipe does. Under master bypass, it comes on and the others stay bypassed."""

    permission = "operate"
    index: Index = 0

    def apply(self, state: AppState) -> AppState:
        effect_at(state, self.index)
        flags = [effect.bypassed or state.setup.master_bypass for effect in state.setup.chain]
        flags[self.index] = not flags[self.index]
        return _with_flags(state, flags)


@event("master_bypass_as_shown")
class MasterBypassAsShown(Action):
    """Toggle master bypass as DirectPipe does. If every effect's own switch is bypassed, all come on."""

    permission = "operate"

    def apply(self, state: AppState) -> AppState:
        chain = state.setup.chain
        if chain and all(effect.bypassed for effect in chain):
            return _with_flags(state, [False] * len(chain))
        return with_setup(state, master_bypass=not state.setup.master_bypass)
