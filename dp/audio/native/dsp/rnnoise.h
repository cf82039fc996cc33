#pragma once

#include <cstring>
#include <vector>

#include "dsp/frame.h"
#include "layers.h"

namespace dp {

struct RnnoiseLibrary {
    float (*process_frame)(void* state, float* out, const float* in);
    const void* fresh_state;
    size_t state_bytes;
};

// RNNoise on one channel.
class Rnnoise {
public:
    static constexpr uint32_t kDelayFrames = 2;

    explicit Rnnoise(const RnnoiseLibrary& library) : library_(library), state_(library.state_bytes) {
        reset();
    }

    // The library's reset allocates. Its state points only at the weights, so copying a fresh one resets it.
    void reset() { set_state(library_.fresh_state); }
    void copy_state(const Rnnoise& from) { set_state(from.state_.data()); }

    // Returns the probability that `in` is voice. `out` is from kDelayFrames earlier.
    float process(const Frame& in, Frame& out) {
        for (uint32_t i = 0; i < kFrame; ++i) out[i] = in[i] * kFullScale;
        const RecurrentProducts::Scope scope(products_);
        const float voice = library_.process_frame(state_.data(), out.data(), out.data());
        for (float& sample : out) sample /= kFullScale;
        return voice;
    }

    void work_ahead() { products_.work_ahead(); }

private:
    static constexpr float kFullScale = 32768;

    void set_state(const void* state) {
        std::memcpy(state_.data(), state, state_.size());
        products_.reset();
    }

    const RnnoiseLibrary library_;
    std::vector<char> state_;
    RecurrentProducts products_;
};

}  // namespace dp
