// The core's whole interface: the C declaration and the cffi definition in one.
//
// Each function is tagged with the thread that may call it. Python owns all memory, and keeps a
// program, with everything that it points to, alive until the core has moved past it.
#pragma once

#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32
#define DP_API extern "C" __declspec(dllexport)
#else
#define DP_API extern "C" __attribute__((visibility("default")))
#endif

// cffi: begin

// ---- Programs

enum { DP_BUS_FRAMES = 256 };  // Longer callbacks are run in slices.

typedef struct {
    float channel[2][DP_BUS_FRAMES];
    // Set by Noise Removal, for an Auto Gain after it. `voice` is valid only while `voice_known` is set.
    float voice;  // The probability that this audio is speech.
    bool voice_known;
} dp_bus;

typedef struct dp_node dp_node;

typedef struct {
    dp_node* node;
    const void* args;     // The dp_<kind>_args of this node's kind.
    dp_bus* bus;          // Processed in place.
    const dp_bus* other;  // A second input, for the kinds that take one.
    uint32_t generation;  // When this changes, the node is reset before it runs.
} dp_op;

typedef struct {
    const dp_op* ops;
    uint32_t count;
    uint64_t serial;
} dp_program;

// ---- The core

typedef struct dp_core dp_core;

typedef struct {
    uint64_t frames;
    uint64_t busy_ns;
    uint64_t xruns;   // Flagged by the driver, seen in the timing of callbacks, or in a listen node.
    uint64_t serial;  // Of the program now playing. Older ones may be freed.
    uint32_t block;   // Frames in the latest callback.
    uint32_t realtime;
} dp_statistics;

// [control]
DP_API dp_core* dp_core_new(uint32_t rate, uint32_t inputs, uint32_t outputs, uint64_t first_frame);
DP_API void dp_core_free(dp_core* core);
DP_API dp_statistics dp_core_statistics(const dp_core* core);
// [control] Returns the program submitted before if it was never played, and otherwise null.
DP_API const dp_program* dp_core_submit(dp_core* core, const dp_program* program);
// [control] Drives the core in real time from a thread of its own, where no device does.
DP_API void dp_core_start_clock(dp_core* core, uint32_t block);
DP_API void dp_core_stop_clock(dp_core* core);
// [audio] Samples are interleaved. `now` is from dp_seconds_now, or a simulated time.
DP_API void dp_core_process(dp_core* core, const float* input, float* output, uint32_t frames, double now);
// [any]
DP_API double dp_seconds_now(void);
// [audio] dp_core_callback at a given time. `flagged` is true if the driver reported an xrun.
DP_API void dp_core_process_live(dp_core* core, const float* input, float* output, uint32_t frames,
                                 double now, bool flagged);
// [audio] A PaStreamCallback whose user data is the core.
DP_API int dp_core_callback(const void* input, void* output, unsigned long frames, const void* time,
                            unsigned long flags, void* core);

// ---- Rings: stereo audio between threads or processes, in memory that the caller provides

typedef struct dp_ring dp_ring;

// [control] `capacity` is in frames, and a power of two.
DP_API size_t dp_ring_bytes(uint32_t capacity);
DP_API dp_ring* dp_ring_init(void* memory, uint32_t rate, uint32_t capacity, uint64_t first_frame);
// [any] Frames written and not yet pulled.
DP_API uint64_t dp_ring_unread(const dp_ring* ring);
// [the one writer] Appends frames without waiting, and overwrites any that a slow reader has not read.
DP_API void dp_ring_push(dp_ring* ring, const float* interleaved, uint32_t frames);
// [the one writer] Tells listeners when the latest frames came. `spread` is the most that come at once.
DP_API void dp_ring_stamp(dp_ring* ring, double now, uint32_t spread);
// [the one writer] Wipes the audio, and tells listeners that there will be no more.
DP_API void dp_ring_close(dp_ring* ring, uint32_t capacity);
// [the one puller]
DP_API void dp_ring_skip(dp_ring* ring);
// [the one puller] Returns the frames copied, and adds those that were overwritten to `lost`.
DP_API uint32_t dp_ring_pull(dp_ring* ring, float* interleaved, uint32_t frames, uint64_t* lost);

// Learns the bursts and jitter of a writer that is not a core.
typedef struct dp_cadence dp_cadence;

// [control]
DP_API dp_cadence* dp_cadence_new(uint32_t rate);
DP_API void dp_cadence_free(dp_cadence* cadence);
// [the one writer] dp_ring_push, and then dp_ring_stamp with the timing that `cadence` has learnt.
DP_API void dp_cadence_push(dp_cadence* cadence, dp_ring* ring, const float* interleaved, uint32_t frames,
                            double now);

// [any] Converts floats to 24-bit little-endian samples.
DP_API void dp_pack_24_bit(const float* samples, uint8_t* packed, size_t count);

// ---- Nodes, one file each in nodes/. All of these are [control].

DP_API void dp_node_free(dp_node* node);
DP_API uint32_t dp_node_latency(const dp_node* node);
DP_API float dp_node_gauge(dp_node* node, uint32_t index);

// Capture copies two device channels to the bus, and playback adds the bus to two.
typedef struct {
    uint32_t left, right;
} dp_capture_args, dp_playback_args;
DP_API dp_node* dp_capture_new(uint32_t rate);
DP_API dp_node* dp_playback_new(uint32_t rate);

// Pull reads a ring into the bus, and push writes the bus to a ring, both on the core's own clock.
typedef struct {
    dp_ring* ring;
    bool keep_fresh;    // For push: keep the read position near the writer's while nobody reads.
    uint32_t capacity;  // For push: used instead of a shared ring's header, which may be corrupt.
} dp_pull_args, dp_push_args;
DP_API dp_node* dp_pull_new(uint32_t rate);
DP_API dp_node* dp_push_new(uint32_t rate);

// Adds a ring that runs on another clock to the bus.
// The arguments are those of DriftController::Options, in dsp/drift_controller.h.
// Gauges: whether the writer is still there, the target delay, and the audio's greatest age, in seconds.
typedef struct {
    double margin_s;
    bool keep_start;
} dp_listen_args;
DP_API dp_node* dp_listen_new(uint32_t rate);
// Call before the node is first used. Returns the ring's rate, or 0 if it is not a live ring.
DP_API uint32_t dp_listen_attach(dp_node* node, const void* memory, size_t bytes);

// Replaces the bus with `other`, or with silence where there is none. It takes no arguments.
DP_API dp_node* dp_copy_new(uint32_t rate);

// The first node after any source: replaces non-finite samples and applies the channel mode.
typedef struct {
    bool centre_one_sided, fold_to_mono;
} dp_channels_args;
DP_API dp_node* dp_channels_new(uint32_t rate);

// A ramped gain that starts at 0. It waits `hold` frames before it rises from silence.
typedef struct {
    float gain;
    uint32_t ramp, hold;
} dp_gain_args;
DP_API dp_node* dp_gain_new(uint32_t rate);

// Fades once from the bus to `other`, or to silence. Gauge: finished.
typedef struct {
    uint32_t hold, ramp;
} dp_crossfade_args;
DP_API dp_node* dp_crossfade_new(uint32_t rate);

// Gauges: peak since the last reading, mean square.
DP_API dp_node* dp_meter_new(uint32_t rate);

// The Safety Guard: limits to `ceiling`, then scales by `trim`. Gauge: lowest gain since the last reading.
typedef struct {
    float ceiling, trim;
} dp_guard_args;
DP_API dp_node* dp_guard_new(uint32_t rate);

// A state-variable filter: out = dry * in + band * bandpass + low * lowpass.
typedef struct {
    float g, k, dry, band, low;
} dp_svf_args;
DP_API dp_node* dp_svf_new(uint32_t rate);

// cffi: end
