#pragma once

#include <array>
#include <cstring>
#include <vector>

#include "dsp/sinc.h"
#include "layers.h"

namespace dp {

constexpr uint32_t kRnnoiseRate = 48000, kFrame = 480, kRnnoiseDelay = 2 * kFrame;
using Frame = std::array<float, kFrame>;
using StereoFrame = std::array<Frame, 2>;

struct RnnoiseLibrary {
    float (*process_frame)(void* state, float* out, const float* in);
    const void* fresh_state;
    size_t state_bytes;
};

// RNNoise for two channels, at the cost of one while they carry the same signal.
class StereoRnnoise {
public:
    explicit StereoRnnoise(const RnnoiseLibrary& library)
        : library_(library), state_{State(library.state_bytes), State(library.state_bytes)} {
        reset();
    }

    // The library's own reset allocates. Its state points only at the weights, so a copy will do.
    void reset() {
        std::memcpy(state_[0].data(), library_.fresh_state, library_.state_bytes);
        head_start_[0].reset();
        same_for_ = kLinkFrames;
    }

    // Returns the probability that `in` is voice. `out` is from two frames earlier.
    float process(const StereoFrame& in, StereoFrame& out) {
        const bool was_linked = linked();
        same_for_ = same(in) ? std::min(same_for_ + 1, kLinkFrames) : 0;
        if (was_linked && !linked()) {
            std::memcpy(state_[1].data(), state_[0].data(), library_.state_bytes);
            head_start_[1].reset();
        }

        const float voice = run(0, in[0], out[0]);
        if (was_linked && linked()) {
            out[1] = out[0];
            return voice;
        }
        const float right_voice = run(1, in[1], out[1]);
        for (uint32_t i = 0; linked() && i < kFrame; ++i) {
            out[1][i] += (out[0][i] - out[1][i]) * static_cast<float>(i + 1) / kFrame;
        }
        return std::max(voice, right_voice);
    }

    // For a callback with time to spare.
    void work_ahead() {
        head_start_[0].work_ahead();
        if (!linked()) head_start_[1].work_ahead();
    }

    bool linked() const { return same_for_ == kLinkFrames; }

private:
    using State = std::vector<char>;
    static constexpr uint32_t kLinkFrames = 20;
    static constexpr float kFullScale = 32768;

    static bool same(const StereoFrame& in) {
        Frame difference;
        for (uint32_t i = 0; i < kFrame; ++i) difference[i] = in[0][i] - in[1][i];
        const float energy = dot(in[0].data(), in[0].data(), kFrame);
        // 60 dB down, or no more than 16-bit dither.
        return dot(difference.data(), difference.data(), kFrame) <= 1e-6f * energy + 1e-9f * kFrame;
    }

    float run(int side, const Frame& in, Frame& out) {
        for (uint32_t i = 0; i < kFrame; ++i) out[i] = in[i] * kFullScale;
        const HeadStart::Scope scope(head_start_[side]);
        const float voice = library_.process_frame(state_[side].data(), out.data(), out.data());
        for (float& sample : out) sample /= kFullScale;
        return voice;
    }

    const RnnoiseLibrary library_;
    std::array<State, 2> state_;
    std::array<HeadStart, 2> head_start_;
    uint32_t same_for_ = 0;
};

}  // namespace dp
