#pragma once

#include "api.h"

// cffi: begin

// [control] Removes the echo of `other`, which is what the loudspeakers play, from the bus. It takes no
// arguments and adds 10 ms of latency. Gauges: reduction in dB, the echo's delay in ms, and the drift in ppm.
DP_API dp_node* dp_echo_canceller_new(uint32_t rate);

// cffi: end
