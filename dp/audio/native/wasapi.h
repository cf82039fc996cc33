// What other applications play on Windows. These functions exist only there. Each may block, and sets up COM
// for the thread that calls it.
#pragma once

#include "api.h"

// cffi: begin

enum { DP_WASAPI_TEXT = 260 };

// An application's open playback streams on one output.
typedef struct {
    uint32_t process;
    wchar_t program[DP_WASAPI_TEXT];      // The executable's name, without ".exe".
    wchar_t description[DP_WASAPI_TEXT];  // What Task Manager calls it. It may be empty.
} dp_wasapi_session;

typedef struct {
    wchar_t id[DP_WASAPI_TEXT], name[DP_WASAPI_TEXT];
    bool is_default;
} dp_wasapi_output;

// [any but audio] Each lists at most `most` entries, and returns how many it listed.
DP_API uint32_t dp_wasapi_sessions(dp_wasapi_session* sessions, uint32_t most);
DP_API uint32_t dp_wasapi_outputs(dp_wasapi_output* outputs, uint32_t most);
// [any but audio] Returns the id of a process's parent, or 0 if the parent has exited or is unknown.
DP_API uint32_t dp_parent_process(uint32_t process);

typedef struct dp_loopback dp_loopback;

// [control] Captures the output with this id. If that is empty, it captures `process` and its descendants,
// or with `exclude` everything else.
DP_API dp_loopback* dp_loopback_new(const wchar_t* output, uint32_t process, bool exclude);
DP_API void dp_loopback_free(dp_loopback* loopback);
// [a thread of its own] Captures into the ring until dp_loopback_stop. Returns 0, or a failure's HRESULT.
DP_API uint32_t dp_loopback_run(dp_loopback* loopback, dp_ring* ring);
// [any] Makes dp_loopback_run return.
DP_API void dp_loopback_stop(dp_loopback* loopback);

// cffi: end
