"""Run by test_noise_removal.py in a process of its own, since the order in which libraries load matters.

Prints whether the core takes over RNNoise's layers from the true library, and from one whose results differ.
"""

from dp.audio import rnnoise
from dp.audio.core import ffi, lib

SIGNATURE = "void(*)(void*, float*, float*)"
library, _ = rnnoise.load()
true_layer = rnnoise._function(SIGNATURE, library.rnn_compute_linear_c)


@ffi.callback(SIGNATURE)
def other_layer(layer, out, inputs):
    true_layer(layer, out, inputs)
    out[0] += 1


for layer in (true_layer, other_layer):
    lib.dp_layers_load(ffi.cast("void(*)(void)", layer))
    print(lib.dp_layers_verify())
