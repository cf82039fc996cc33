// The base class of nodes, and the slice of audio that they process.
#pragma once

#include <array>
#include <atomic>

#include "api.h"
#include "dsp/cadence.h"

namespace dp {

// A slice of one callback, at most DP_BUS_FRAMES long.
struct Slice {
    uint32_t frames;
    const float* input;
    float* output;
    uint32_t inputs, outputs;
    uint32_t offset, block;  // The slice's first frame in the callback, and the callback's length.
    Timing timing;
    std::atomic<bool>* interrupted;  // A node sets this to report a dropout.
};

// A reading that the audio thread publishes and the control thread collects.
using Gauge = std::atomic<float>;
static_assert(Gauge::is_always_lock_free);

}  // namespace dp

struct dp_node {
    virtual ~dp_node() = default;

    // [audio] No allocation, lock or system call, and the same output however the input is sliced.
    virtual void run(const dp_op& op, const dp::Slice& slice) = 0;
    // [audio] Drops every trace of past audio. What was learnt from it, such as a level, may stay.
    virtual void reset() {}
    // [control]
    virtual uint32_t latency() const { return 0; }
    virtual float gauge(uint32_t /*index*/) { return 0; }

    uint32_t generation = 0;
};

namespace dp {

template <class Args>
const Args& args_of(const dp_op& op) {
    return *static_cast<const Args*>(op.args);
}

inline void run(const dp_program& program, const Slice& slice) {
    for (uint32_t i = 0; i < program.count; ++i) {
        const dp_op& op = program.ops[i];
        if (op.node->generation != op.generation) {
            op.node->generation = op.generation;
            op.node->reset();
        }
        op.node->run(op, slice);
    }
}

}  // namespace dp
