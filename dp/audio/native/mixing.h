// The part of the core's interface that the mixer uses. See api.h for the conventions.
#pragma once

#include "api.h"

// cffi: begin

// Adds `other` to the bus, through a delay and a matrix. It starts from silence, and opens once its
// delay has filled. Gauge: 1 once all gains are 0 and the fade to silence has ended.
typedef struct {
    float gains[2][2];  // Indexed [output side][input side].
    uint32_t ramp;
    uint32_t linger;  // Frames to keep the old gains for, while a replacement route's delay fills.
    uint32_t delay;   // In frames. It is fixed for the life of the node.
    float* line;      // Memory for the delay: 2 * `delay` floats, zeroed.
} dp_route_args;
DP_API dp_node* dp_route_new(uint32_t rate);

// Clamps the device's channels, since two mixes may be summed there after their Safety Guards.
typedef struct {
    float ceiling;
} dp_clip_args;
DP_API dp_node* dp_clip_new(uint32_t rate);

// [control] Worker threads, which sleep until the audio thread shares branches with them.
typedef struct dp_worker_pool dp_worker_pool;
DP_API dp_worker_pool* dp_worker_pool_new(uint32_t workers);
DP_API void dp_worker_pool_free(dp_worker_pool* worker_pool);

// Runs independent branches, on worker threads if that is faster. Gauge: whether workers are in use.
typedef enum { DP_SHARE_IF_FASTER, DP_SHARE_NEVER, DP_SHARE_ALWAYS } dp_sharing;
typedef struct {
    const dp_program* branches;
    uint32_t count;
    dp_worker_pool* worker_pool;
    dp_sharing sharing;
} dp_parallel_args;
DP_API dp_node* dp_parallel_new(uint32_t rate);

// cffi: end
