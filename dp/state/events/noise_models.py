"""Installing noise removal models, and noticing one that the machine cannot keep up with."""

from typing import Any

from attrs import evolve

from dp.state.device_formats import offered_blocks
from dp.state.edits import with_notice, with_status
from dp.state.event import Action, Fact, event
from dp.state.model import AppState
from dp.state.noise_models import DEEP_FILTER_NET, ModelName

TOO_SLOW = (
    "This machine cannot keep up with DeepFilterNet3. Choose RNNoise on the Noise Removal page, or a larger buffer."
)


def _with_models(state: AppState, **changes: Any) -> AppState:
    return with_status(state, models=evolve(state.status.models, **changes))


@event("install_model")
class InstallModel(Action):
    """Download a noise removal model from its makers. It takes over wherever Model is Best installed."""

    permission = "administer"
    blocked_by_panic = False
    name: ModelName = DEEP_FILTER_NET

    def apply(self, state: AppState) -> AppState:
        if state.status.models.downloading or self.name in state.status.models.installed:
            return state
        return _with_models(state, downloading=self.name, percent=0, problem="")


@event("model_download_moved")
class ModelDownloadMoved(Fact):
    percent: int

    def apply(self, state: AppState) -> AppState:
        return _with_models(state, percent=self.percent)


@event("model_download_ended")
class ModelDownloadEnded(Fact):
    problem: str = ""

    def apply(self, state: AppState) -> AppState:
        state = _with_models(state, downloading=None, percent=0, problem=self.problem)
        return with_notice(state, self.at, "error", self.problem) if self.problem else state


@event("models_found")
class ModelsFound(Fact):
    installed: tuple[ModelName, ...]

    def apply(self, state: AppState) -> AppState:
        return _with_models(state, installed=self.installed)


@event("model_failed")
class ModelFailed(Fact):
    """The engine could not load a model that was thought to be installed."""

    name: ModelName
    reason: str

    def apply(self, state: AppState) -> AppState:
        state = _with_models(state, installed=tuple(n for n in state.status.models.installed if n != self.name))
        return with_notice(state, self.at, "error", f"{self.reason} RNNoise plays in its place.")


@event("model_speed_judged")
class ModelSpeedJudged(Fact):
    too_slow: bool

    def apply(self, state: AppState) -> AppState:
        if self.too_slow and not state.status.models.too_slow:
            state = with_notice(state, self.at, "warning", TOO_SLOW)
        stream = state.status.stream
        larger = [block for block in offered_blocks(state) if self.too_slow and stream and block >= 2 * stream.block]
        return _with_models(state, too_slow=self.too_slow, larger_block=min(larger, default=0))
