// The nodes behind the built-in effects, one file each in nodes/. All of these are [control].
//
// Every argument may change on every block. Gains are linear unless their name ends in _db. `g` is
// tan(pi * hz / rate), `k` is 1 / Q, and `mix` runs from 0 (dry) to 1 (wet).
#pragma once

#include "api.h"

// cffi: begin

// Gauge: reduction in dB.
typedef struct {
    float open_above, close_below, floor, attack_s, hold_s, release_s;
} dp_gate_args;
DP_API dp_node* dp_gate_new(uint32_t rate);

enum { DP_EQ_BANDS = 6 };

// One band: (high s^2 + band k s + low) / (s^2 + k s + 1). All five fields are above 0.
// A band is skipped while `low`, `band` and `high` are all 1.
typedef struct {
    float g, k, low, band, high;
} dp_eq_band;
typedef struct {
    dp_eq_band bands[DP_EQ_BANDS];
} dp_eq_args;
DP_API dp_node* dp_eq_new(uint32_t rate);

// The compressor's side chain is `other` if given, or else the bus. The reduction is at most `range_db`.
// Gauge: reduction in dB.
typedef struct {
    float threshold_db, ratio, knee_db, range_db, attack_s, release_s, makeup_db;
} dp_compressor_args;
DP_API dp_node* dp_compressor_new(uint32_t rate);

// Gauges, in dB: reduction of the treble, and its peak since the last reading.
typedef struct {
    float g, threshold_db, range_db;
} dp_de_esser_args;
DP_API dp_node* dp_de_esser_new(uint32_t rate);

// Gauge: reduction in dB.
typedef struct {
    float gain, ceiling;
} dp_limiter_args;
DP_API dp_node* dp_limiter_new(uint32_t rate);

// `time_s` is at most 2. `damping` is the pole of a low-pass on the feedback, and 0 for none.
typedef struct {
    float time_s, feedback, damping, mix;
} dp_echo_args;
DP_API dp_node* dp_echo_new(uint32_t rate);

// `pre_delay_s` is at most 0.25. `damping` is as for the echo.
typedef struct {
    float decay_s, pre_delay_s, damping, mix;
} dp_reverb_args;
DP_API dp_node* dp_reverb_new(uint32_t rate);

// The delay swings by `depth` of itself, up to 0.06 s. The right side's swing leads by `lead_turns`.
typedef struct {
    float delay_s, depth, rate_hz, lead_turns, feedback, mix;
} dp_chorus_args;
DP_API dp_node* dp_chorus_new(uint32_t rate);

// `poles` is 1, 2 or 4. `resonance` multiplies Butterworth's gain at the cutoff.
typedef struct {
    float g, resonance;
    uint32_t poles;
} dp_low_pass_args;
DP_API dp_node* dp_low_pass_new(uint32_t rate);

// Rounds to multiples of `step`, and keeps each sample for `hold_frames`, which need not be whole.
typedef struct {
    float step, hold_frames, mix;
} dp_bitcrush_args;
DP_API dp_node* dp_bitcrush_new(uint32_t rate);

// side = width * side + spread * delayed mid.
typedef struct {
    float width, spread;
} dp_widener_args;
DP_API dp_node* dp_widener_new(uint32_t rate);

// wet = level * tanh(drive * in).
typedef struct {
    float drive, level, mix;
} dp_distortion_args;
DP_API dp_node* dp_distortion_new(uint32_t rate);

// cffi: end
