// The real-time half of dp's PulseAudio client. Python loads libpulse and passes its functions in,
// so the core builds without PulseAudio's headers. See api.h for the conventions.
#pragma once

#include "api.h"

// cffi: begin

// The user data of a pa_stream of interleaved floats.
typedef struct {
    dp_core* core;
    uint32_t channels, block;
    int (*peek)(void* stream, const void** data, size_t* bytes);
    int (*drop)(void* stream);
    int (*begin_write)(void* stream, void** data, size_t* bytes);
    int (*write)(void* stream, const void* data, size_t bytes, void* free, int64_t offset, int seek);
} dp_pulse_stream;

// [audio] The stream's read and write callbacks. They run the core, at most one block at a time.
DP_API void dp_pulse_read(void* stream, size_t bytes, void* user_data);
DP_API void dp_pulse_write(void* stream, size_t bytes, void* user_data);

// cffi: end
