// The part of the core's interface that plugins in other processes use. See api.h for the conventions.
#pragma once

#include "api.h"

// cffi: begin

typedef struct dp_channel dp_channel;

// [control, in both processes] `memory` is shared and starts as zeros, and its first bytes are a dp_bus.
DP_API size_t dp_channel_bytes(void);
DP_API dp_channel* dp_channel_open(void* memory, const char* name);
DP_API void dp_channel_free(dp_channel* channel);
// [the plugin's audio thread] Hands back the last block, waits for the next, and returns its frames.
DP_API uint32_t dp_channel_next(dp_channel* channel);

// Sends the bus to a plugin, and in a second operation collects it. Others can run between the two.
// With no channel, or no answer in time, the plugin is skipped.
// Gauges: seconds that an answer is overdue, late blocks, broken blocks, the plugin's share of the output.
typedef struct {
    dp_channel* channel;
    uint32_t generation;  // Changes with the channel.
    uint32_t latency;
    bool collect, silence_if_skipped, offline;
} dp_hosted_args;
enum { DP_LONGEST_PLUGIN_LATENCY = 65000 };
DP_API dp_node* dp_hosted_new(uint32_t rate);

// cffi: end
