// The real-time half of dp's PipeWire client. Python loads libpipewire and passes its functions in,
// so the core builds without PipeWire's headers. See api.h for the conventions.
#pragma once

#include "api.h"

// cffi: begin

typedef struct dp_filter dp_filter;
typedef struct dp_filter_port dp_filter_port;

// [control] The user data of a pw_filter. Free it only after that filter.
DP_API dp_filter* dp_filter_new(void* (*get_dsp_buffer)(void* port, uint32_t frames));
DP_API void dp_filter_free(dp_filter* filter);
// [control] `handle` is from pw_filter_add_port. Returns null when the filter has no room for more.
DP_API dp_filter_port* dp_filter_add_port(dp_filter* filter, void* handle, bool output);
// [control] Call once. The core then runs in every cycle in which the graph is at `rate`.
DP_API void dp_filter_attach(dp_filter* filter, dp_core* core, uint32_t rate);
// [any] The graph's rate in the latest cycle, and the count of cycles. Both are 0 before the first.
DP_API uint32_t dp_filter_rate(const dp_filter* filter);
DP_API uint64_t dp_filter_cycles(const dp_filter* filter);
// [audio] The filter's `process` event.
DP_API void dp_filter_process(void* filter, const void* position);

// filter_in copies two of a filter's ports to the bus, and filter_out adds the bus to two.
typedef struct {
    dp_filter_port *left, *right;
} dp_filter_in_args, dp_filter_out_args;
DP_API dp_node* dp_filter_in_new(uint32_t rate);
DP_API dp_node* dp_filter_out_new(uint32_t rate);

// [audio] The `process` event of a pw_stream whose audio is not wanted. Its user data is a dp_discard.
typedef struct {
    void* stream;
    void* (*dequeue_buffer)(void* stream);
    int (*queue_buffer)(void* stream, void* buffer);
} dp_discard;
DP_API void dp_discard_process(void* discard);

// cffi: end
