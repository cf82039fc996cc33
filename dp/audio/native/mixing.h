// The part of the core's interface that the mixer uses. See api.h for the conventions.
#pragma once

#include "api.h"

// cffi: begin

// Adds `other` to the bus, through a delay and a matrix. It starts from silence, and opens once its
// delay has filled. Gauge: it has been told to close, and has.
typedef struct {
    float gains[2][2];  // To, from.
    uint32_t ramp;
    uint32_t linger;  // Frames for which the gains that it had go on, while a successor fills.
    uint32_t delay;   // It never changes.
    float* line;      // Twice `delay` zeros.
} dp_route_args;
DP_API dp_node* dp_route_new(uint32_t rate);

// Clamps the device's channels, on which two guarded mixes may have met.
typedef struct {
    float ceiling;
} dp_clip_args;
DP_API dp_node* dp_clip_new(uint32_t rate);

// [control] Worker threads, which sleep until the audio thread shares branches with them.
typedef struct dp_worker_pool dp_worker_pool;
DP_API dp_worker_pool* dp_worker_pool_new(uint32_t workers);
DP_API void dp_worker_pool_free(dp_worker_pool* worker_pool);

// Runs branches that do not write what another reads. Gauge: whether the worker_pool is helping.
typedef enum { DP_SHARE_IF_FASTER, DP_SHARE_NEVER, DP_SHARE_ALWAYS } dp_sharing;
typedef struct {
    const dp_program* branches;
    uint32_t count;
    dp_worker_pool* worker_pool;
    dp_sharing sharing;
} dp_parallel_args;
DP_API dp_node* dp_parallel_new(uint32_t rate);

// cffi: end
