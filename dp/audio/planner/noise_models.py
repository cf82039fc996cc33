"""Decides which model each Noise Removal plays."""

from dp.audio import deep_filter
from dp.audio.planner.hosted import Hosting
from dp.effects.noise_removal import DEEP_FILTER, RNNOISE, wants_deep_filter, with_model
from dp.errors import DpError
from dp.state.effect import Effect
from dp.state.events.noise_models import ModelFailed
from dp.state.noise_models import DEEP_FILTER_NET, ModelName


class ModelChooser:
    def __init__(self, hosting: Hosting) -> None:
        self._hosting = hosting
        self._installed: tuple[ModelName, ...] = ()
        self._failed = False

    def follow(self, installed: tuple[ModelName, ...]) -> None:
        """`installed` is the state's list and not the disk's, so that a replay uses the model that played."""
        if installed != self._installed:
            self._installed, self._failed = installed, False

    def resolve(self, effect: Effect) -> Effect:
        if not wants_deep_filter(effect):
            return effect
        return with_model(effect, DEEP_FILTER if self._load_deep_filter() else RNNOISE)

    def _load_deep_filter(self) -> bool:
        if self._failed or DEEP_FILTER_NET not in self._installed:
            return False
        try:
            deep_filter.load()
        except DpError as error:
            if self._hosting.offline:
                raise
            self._failed = True
            self._hosting.tell(ModelFailed(DEEP_FILTER_NET, str(error)))
        return not self._failed
