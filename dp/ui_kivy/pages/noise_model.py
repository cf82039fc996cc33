"""The button that installs DeepFilterNet3, and what to do when it is too slow for this machine."""

from collections.abc import Iterator

from kivy.uix.widget import Widget

from dp.effects.noise_removal import MODEL, RNNOISE
from dp.language import tr, tr_message
from dp.state.model import AppState
from dp.state.noise_models import ModelStatus
from dp.ui_kivy import theme
from dp.ui_kivy.theme import TARGET
from dp.ui_kivy.ui import Ui
from dp.ui_kivy.widgets.basics import Box, Text, live_text, note, rebuilt, sized
from dp.ui_kivy.widgets.button import action_button


def _news(state: AppState) -> str:
    models = state.status.models
    if models.downloading:
        return tr("Downloading DeepFilterNet3: {percent}%", percent=models.percent)
    if models.installed:
        return tr("DeepFilterNet3 is installed.")
    return tr_message(models.problem) or tr(
        "RNNoise is built in. DeepFilterNet3 leaves less noise and a clearer voice."
    )


def _button(ui: Ui, text: str, action: str, **params: object) -> Widget:
    return action_button(ui, text, action, params, colour=theme.ACCENT, **sized(height=TARGET))


def offer(ui: Ui) -> Box:
    def build(wanted: bool) -> Iterator[Widget]:
        if wanted:
            yield _button(ui, tr("Get DeepFilterNet3 (8 MB)"), "install_model")
        yield live_text(ui, _news)

    return rebuilt(ui, lambda state: not (state.status.models.installed or state.status.models.downloading), build)


def panel(ui: Ui, track: int, index: int) -> Box:
    """Returns the model card of Noise Removal's editor: the download offer, or remedies if the model is too slow."""

    def build(models: ModelStatus) -> Iterator[Widget]:
        if not models.too_slow:
            yield offer(ui)
            return
        yield Text(tr("This machine cannot keep up with DeepFilterNet3."), 13, theme.YELLOW, wrap=True)
        yield _button(ui, tr("Use RNNoise"), "set_parameter", track=track, index=index, name=MODEL.name, value=RNNOISE)
        if block := models.larger_block:
            yield _button(ui, tr("Use a buffer of {frames} frames", frames=block), "select_devices", block=block)
        else:
            yield note(tr("A larger buffer in the sound server's own settings may help."))

    return rebuilt(ui, lambda state: state.status.models, build)
