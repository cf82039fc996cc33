// The Noise Removal node.
#pragma once

#include "api.h"

// cffi: begin

// Gauges: voice probability, networks running (1 or 2).
typedef struct {
    float amount, voice_threshold;
    bool gate, keep_onsets, keep_loud;
} dp_denoise_args;
// Call once, first. `fresh_state` is an unused RNNoise state, which the nodes copy.
DP_API void dp_denoise_load(float (*process_frame)(void*, float*, const float*), const void* fresh_state,
                            size_t state_bytes);
// See layers.h. `own` is the library's function that the core stands in for.
DP_API bool dp_layers_available(void);
DP_API void dp_layers_load(void (*own)(void));
DP_API dp_node* dp_denoise_new(uint32_t rate);

// cffi: end
