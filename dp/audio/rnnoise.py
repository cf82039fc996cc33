"""Hands the core RNNoise: pyrnnoise's library, on the int8 weights in data/."""

import ctypes
import functools
import logging
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from dp.audio import core
from dp.audio.core import ffi, lib
from dp.errors import DpError

log = logging.getLogger("dp.audio")
WEIGHTS = Path(__file__).with_name("data") / "rnnoise_int8.bin"


def library_path() -> Path:
    """Finds pyrnnoise's native library without importing the package, which would cost half a second and 58 MB."""
    name = {"win32": "rnnoise.dll", "darwin": "librnnoise.dylib"}.get(sys.platform, "librnnoise.so")
    spec = find_spec("pyrnnoise")
    if spec is None or spec.origin is None or not Path(spec.origin).with_name(name).exists():
        raise DpError(f"Noise Removal needs {name} from the pyrnnoise package. Install dp again.")
    return Path(spec.origin).with_name(name)


def _function(signature: str, function: Any) -> Any:
    return ffi.cast(signature, ctypes.cast(function, ctypes.c_void_p).value)


@functools.cache
def load() -> object:
    """Loads RNNoise into the core. The cache keeps the returned library and weights alive, as the core uses both."""
    if replaces_layers := lib.dp_layers_available():
        ctypes.CDLL(str(core.library_path()), ctypes.RTLD_GLOBAL)  # See native/layers.h.
    try:
        rnnoise, weights = ctypes.CDLL(str(library_path())), WEIGHTS.read_bytes()
    except OSError as error:  # On macOS the library is built for Apple's processors only.
        raise DpError(f"Noise Removal cannot be loaded on this machine: {error}.") from None
    if replaces_layers:
        lib.dp_layers_load(_function("void(*)(void)", rnnoise.rnn_compute_linear_c))
    rnnoise.rnnoise_model_from_buffer.restype = rnnoise.rnnoise_create.restype = ctypes.c_void_p
    model = rnnoise.rnnoise_model_from_buffer(weights, len(weights))
    state = rnnoise.rnnoise_create(ctypes.c_void_p(model))
    if not state:
        raise DpError("The installed pyrnnoise does not fit dp's weights. Install dp again.")
    lib.dp_denoise_load(
        _function("float(*)(void*, float*, const float*)", rnnoise.rnnoise_process_frame),
        ffi.cast("void*", state),
        rnnoise.rnnoise_get_size(),
    )
    if replaces_layers and not lib.dp_layers_verify():
        log.warning("RNNoise runs on its library's own layers, which are slower: dp's did not give the same result.")
    return rnnoise, weights
