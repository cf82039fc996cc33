// The part of the core's interface that key sounds use. See api.h for the conventions.
#pragma once

#include "api.h"

// cffi: begin

// Presses on their way to the audio thread, in shared memory that starts as zeros. Each writer has a
// queue of its own, and nobody ever waits.
typedef struct dp_presses dp_presses;
enum { DP_PRESS_WRITERS = 2, DP_STOP_ALL = -1 };
DP_API size_t dp_presses_bytes(void);
// [one thread for each `writer`]
DP_API void dp_presses_push(dp_presses* presses, uint32_t writer, int32_t lane, bool down);
// [a writer] Asks for real-time priority for the calling thread, below the audio thread's.
DP_API void dp_presses_raise_priority(void);

// The state of a lane's key, as the audio thread last saw it.
typedef struct {
    uint32_t presses;
    bool down;
    uint32_t pressed_as;  // The lane id of the press. Its release matches this, even after a rename.
    uint32_t held_for;    // Frames that the key has been down before this slice.
} dp_key;

typedef struct {
    const float *left, *right;
    uint32_t frames;
    uint32_t tail;  // Frames of fade when the key comes up, or 0 to play on.
    dp_bus* bus;
    dp_key* key;
    uint32_t id, former_id;  // The lane's id in presses, and its id before it was renamed.
    uint32_t serial;         // Matches playing voices to this lane. A new sound needs a new serial.
    bool retired;            // A retired lane takes no presses, and its voices fade out.
} dp_lane;

// The sampler takes the presses made since it first ran, and replaces each lane's bus with its voices.
// A press for an unknown lane waits a moment for it. Once `closed`, the sampler fades out for good.
// Gauges: voices, and the latest `edition` whose fades are over.
typedef struct {
    dp_presses* presses;
    const dp_lane* lanes;
    uint32_t count;
    bool closed;
    uint32_t edition;  // Increment this when a lane is retired, or the sampler is closed.
} dp_sampler_args;
enum { DP_VOICES = 64 };
DP_API dp_node* dp_sampler_new(uint32_t rate);

// Runs `effect` while a key is down, and fades it out after. Its arguments come from `table`, whose rows
// are spread evenly over `sweep` frames and are all 32-bit words. `wet` has the wet share for each row.
// Gauge: how far the sweep has gone, scaled by the fade, from 0 to 1.
typedef struct {
    dp_node* effect;
    const dp_key* key;
    const float *table, *wet;
    uint32_t rows, words, sweep, release;
    bool closed;
} dp_hold_args;
enum { DP_MOST_HOLD_WORDS = 8 };
DP_API dp_node* dp_hold_new(uint32_t rate);

// cffi: end
