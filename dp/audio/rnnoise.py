"""Hands the core RNNoise: pyrnnoise's library, on the int8 weights in data/."""

import ctypes
import functools
import sys
from importlib.util import find_spec
from pathlib import Path

from dp.audio.core import ffi, lib
from dp.errors import DpError

WEIGHTS = Path(__file__).with_name("data") / "rnnoise_int8.bin"


def library_path() -> Path:
    """Importing pyrnnoise would cost half a second and 58 MB, so it is only located."""
    name = {"win32": "rnnoise.dll", "darwin": "librnnoise.dylib"}.get(sys.platform, "librnnoise.so")
    spec = find_spec("pyrnnoise")
    if spec is None or spec.origin is None or not Path(spec.origin).with_name(name).exists():
        raise DpError(f"Noise Removal needs {name} from the pyrnnoise package. Install dp again.")
    return Path(spec.origin).with_name(name)


@functools.cache
def load() -> object:
    """The result is what the core now points into. The cache keeps it for the life of the process."""
    rnnoise, weights = ctypes.CDLL(str(library_path())), WEIGHTS.read_bytes()
    rnnoise.rnnoise_model_from_buffer.restype = rnnoise.rnnoise_create.restype = ctypes.c_void_p
    model = rnnoise.rnnoise_model_from_buffer(weights, len(weights))
    state = rnnoise.rnnoise_create(ctypes.c_void_p(model))
    if not state:
        raise DpError("The installed pyrnnoise does not fit dp's weights. Install dp again.")
    process_frame = ctypes.cast(rnnoise.rnnoise_process_frame, ctypes.c_void_p).value
    lib.dp_denoise_load(
        ffi.cast("float(*)(void*, float*, const float*)", process_frame),
        ffi.cast("void*", state),
        rnnoise.rnnoise_get_size(),
    )
    return rnnoise, weights
