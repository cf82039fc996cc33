// Measures audio for display: spectrum, level, loudness and true peak. All of these are [control].
//
// The audio thread only pushes to the analyser's ring. The work is done by whoever reads it.
#pragma once

#include "api.h"

// cffi: begin

typedef struct dp_analyser dp_analyser;

typedef struct {
    float peak, mean_square;  // Since the last update.
    float momentary_power;    // K-weighted, over 0.4 s.
    float average_power;      // K-weighted and gated as in ITU-R BS.1770, over 10 s.
    float true_peak;          // Over 3 s.
} dp_analysis;

// `weighting` is two biquads: b0, b1, b2, a1, a2. Without it, loudness and true peak stay 0.
DP_API dp_analyser* dp_analyser_new(uint32_t rate, const double* weighting);
DP_API void dp_analyser_free(dp_analyser* analyser);
// Takes in what is unread in the ring.
DP_API dp_analysis dp_analyser_update(dp_analyser* analyser, dp_ring* ring);
// Forgets all audio.
DP_API void dp_analyser_reset(dp_analyser* analyser);
// The highest amplitude from each of `starts_hz` to the next, in the 80 ms that ended `age` frames ago.
DP_API void dp_analyser_spectrum(dp_analyser* analyser, uint32_t age, const float* starts_hz, float* peaks,
                                 uint32_t count);

// cffi: end
