// The Noise Removal nodes, one kind for each model and delay.
#pragma once

#include "api.h"

// cffi: begin

// Gauges: voice probability, networks running (1 or 2), the share of a callback's period that a frame takes,
// and the model (1 for RNNoise, 2 for DeepFilterNet3).
typedef struct {
    float amount, voice_threshold;
    bool gate, keep_onsets, keep_loud;
} dp_denoise_args, dp_deep_filter_40ms_args, dp_deep_filter_30ms_args, dp_deep_filter_20ms_args;

// RNNoise. Call dp_denoise_load once, first. `fresh_state` is an unused RNNoise state, which the nodes copy.
DP_API void dp_denoise_load(float (*process_frame)(void*, float*, const float*), const void* fresh_state,
                            size_t state_bytes);
DP_API dp_node* dp_denoise_new(uint32_t rate);

// See layers.h. `original` is the library's layer function, which the core replaces once dp_layers_verify has
// found that the two agree. dp_layers_verify runs RNNoise, so call dp_denoise_load first.
DP_API bool dp_layers_available(void);
DP_API void dp_layers_load(void (*original)(void));
DP_API bool dp_layers_verify(void);

// DeepFilterNet3. Call dp_deep_filter_load once, first.
// It copies the weights, or returns false if their size is wrong.
DP_API bool dp_deep_filter_load(const void* weights, size_t bytes);
DP_API dp_node* dp_deep_filter_40ms_new(uint32_t rate);
DP_API dp_node* dp_deep_filter_30ms_new(uint32_t rate);
DP_API dp_node* dp_deep_filter_20ms_new(uint32_t rate);
// The instruction set that the network runs on.
DP_API const char* dp_deep_filter_kernels(void);

// cffi: end
