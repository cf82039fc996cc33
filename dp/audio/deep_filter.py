"""Hands the core DeepFilterNet3's weights."""

import functools

from dp.audio.core import lib
from dp.audio.model_file import model_path, read_weights
from dp.errors import DpError
from dp.state.noise_models import DEEP_FILTER_NET


@functools.cache  # Loading again would write to weights that the audio thread is reading.
def load() -> None:
    weights = read_weights(DEEP_FILTER_NET)
    if not lib.dp_deep_filter_load(weights, len(weights)):
        path = model_path(DEEP_FILTER_NET)
        raise DpError(f"{path} holds another model. Run `dp model install {DEEP_FILTER_NET}`.")
