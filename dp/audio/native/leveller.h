// The Auto Gain node.
#pragma once

#include "api.h"

// cffi: begin

// Gauges: gain in dB, the input's momentary LUFS, and the speaker's LUFS (-100 until it is known).
typedef struct {
    double weighting[2][5];  // Two biquads: b0, b1, b2, a1, a2.
    float target_lufs, max_gain_db, freeze_db, boost_db_per_s, cut_db_per_s, ceiling;
    float faint_voice_db;  // A speaker who is under `freeze_db` is still followed down to this level.
} dp_leveller_args;
DP_API dp_node* dp_leveller_new(uint32_t rate);

// cffi: end
